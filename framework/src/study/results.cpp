#include "study/results.hpp"

#include <ostream>

#include "corbel/files.hpp"
#include "corbel/table.hpp"
#include "model/outline.hpp"
#include "study/outage.hpp"
#include "study/report.hpp"
#include "study/statistics.hpp"

namespace corbel::detail {
namespace {

StudyResult::Case case_of(const Row& row, const RowLayout& columns) {
  std::vector<Values::Pair> values;
  values.reserve(row.inputs.size() + row.results.size());
  for (std::size_t k = 0; k < row.inputs.size(); ++k) {
    values.emplace_back(columns.inputs[k], row.inputs[k]);
  }
  for (std::size_t k = 0; k < row.results.size(); ++k) {
    values.emplace_back(columns.results[k], row.results[k]);
  }
  return {row.index + 1, row.objective, Values(values)};
}

}  // namespace

StudyFolder::StudyFolder(const std::filesystem::path& folder)
    : store(folder / "cases.store"), table(folder / "results.csv"), report(folder / "report.html") {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError({folder.string()}, "cannot make this folder: " + error.message());
  }
  for (const std::filesystem::path& file : {table, report}) {
    if (std::filesystem::exists(file, error) && !std::filesystem::exists(store, error)) {
      throw InputError({file.string()},
                       "this file is not from a study and would be overwritten; choose another "
                       "folder");
    }
  }
}

void write_results(const StudyFolder& folder, const Store& store, const Study& study,
                   StudyResult& result) {
  const double sign = maximizes(study.model) ? -1 : 1;
  std::optional<Row> best;
  std::size_t outages = 0;
  std::optional<Statistics> statistics;
  if (has_statistics(study)) {
    statistics.emplace(study, store.columns(), store.finished());
  }
  const auto tally = [&](const Row& row) {
    if (statistics) {
      statistics->add(row);
    }
    outages += met_outage(row) ? 1 : 0;
    ++(row.is_feasible ? result.feasible : result.statuses[row.status]);
    if (row.status == Status::optimal && (!best || sign * row.objective < sign * best->objective)) {
      best = row;
    }
  };
  write_file(folder.report, [&](std::ostream& page) {
    StudyReport report(page, study, store.columns(), store.finished());
    write_file(folder.table, [&](std::ostream& table) {
      table << heading(store.columns()) << '\n';
      store.for_each_row([&](const Row& row, std::string_view line) {
        table << numeric_cells(line, row) << csv_cell(row.message) << '\n';
        report.add(row);
        tally(row);
      });
    });
    if (best) {
      result.best = case_of(*best, store.columns());
    }
    if (statistics) {
      statistics->finish(result);
    }
    if (outages > 0) {
      result.notes.push_back(
          {study.where,
           std::to_string(outages) +
               " of the cases met a passing outage; running the study again retries them"});
    }
    report.finish(result);
  });
}

}  // namespace corbel::detail
