#include "study/report.hpp"

#include <algorithm>
#include <bit>
#include <nlohmann/json.hpp>

#include "io/report/limits.hpp"
#include "model/outline.hpp"
#include "study/sampling.hpp"

namespace corbel::detail {
namespace {

/// The case's number, outcome, analyses and objective.
constexpr std::size_t cells_of_every_row = 4;

nlohmann::json risks_data(const StudyResult& result) {
  nlohmann::json risks = nlohmann::json::array();
  for (const auto& [limit, failures, probability, lower, upper] : result.risks) {
    risks.push_back({{"limit", limit},
                     {"failures", failures},
                     {"probability", probability},
                     {"lower", lower},
                     {"upper", upper}});
  }
  return risks;
}

/// Of the values that the page holds.
nlohmann::json scatter_data(const StudyResult& result, const RowLayout& shown) {
  nlohmann::json all = nlohmann::json::array();
  for (const auto& [name, mean, deviation, percentiles, shares] : result.scatter) {
    if (name == "objective" || std::ranges::count(shown.results, name) > 0) {
      all.push_back({{"name", name},
                     {"isLimit", name.starts_with("utilisation(")},
                     {"mean", mean},
                     {"deviation", deviation},
                     {"percentiles", percentiles},
                     {"shares", std::vector(shares.numbers().begin(), shares.numbers().end())}});
    }
  }
  return all;
}

}  // namespace

StudyReport::StudyReport(std::ostream& out, const Study& study, const RowLayout& columns,
                         std::size_t rows)
    : page_(out, study.title.empty() ? "Study" : study.title,
            {"cases.js", "heat_map.js", "scatter.js", "study.js"}),
      study_(study),
      shown_(columns),
      rows_to_come_(rows) {
  const std::size_t needed = cells_of_every_row + columns.inputs.size();
  const std::size_t width = std::max(needed, max_report_cells / std::max<std::size_t>(rows, 1));
  shown_.results.resize(std::min(columns.results.size(), width - needed));
  places_left_ = max_report_cells / (needed + shown_.results.size());
}

void StudyReport::add(const Row& row) {
  // Selection sampling (Knuth's algorithm S). Taking every nth row would beat against the grid.
  const double chance = static_cast<double>(places_left_) / static_cast<double>(rows_to_come_--);
  if (random_fraction(0, 0, row.index) >= chance) {
    return;
  }
  --places_left_;
  const auto add_float = [&](double value) {
    page_.add_word(std::bit_cast<std::uint32_t>(static_cast<float>(value)));
  };
  page_.add_word(row.index + 1);
  page_.add_word(outcome_of(row));
  page_.add_word(row.analyses);
  add_float(row.objective);
  std::for_each(row.inputs.begin(), row.inputs.end(), add_float);
  std::for_each_n(row.results.begin(), shown_.results.size(), add_float);
}

std::uint32_t StudyReport::outcome_of(const Row& row) {
  std::pair outcome(row.outcome(), row.message);
  if (outcomes_.size() >= max_report_messages && !outcomes_.contains(outcome)) {
    outcome.second = row.message.empty() ? "" : "see results.csv";
  }
  return outcomes_.try_emplace(std::move(outcome), outcomes_.size()).first->second;
}

void StudyReport::finish(const StudyResult& result) {
  using nlohmann::json;
  json data{{"cases", result.cases},
            {"finished", result.finished},
            {"maximizes", maximizes(study_.model)},
            {"inputs", shown_.inputs},
            {"results", shown_.results},
            {"hasStarts", study_.starts > 1},
            {"analyses", study_.mode == Study::Mode::analyze},
            {"feasible", result.feasible},
            {"risks", risks_data(result)},
            {"scatter", scatter_data(result, shown_)},
            {"best", false},
            {"statuses", json::object()}};
  for (const auto& [status, count] : result.statuses) {
    data["statuses"][std::string(to_string(status))] = count;
  }
  for (const auto& [outcome, number] : outcomes_) {
    data["outcomes"][number] = {{"status", outcome.first}, {"message", outcome.second}};
  }
  if (const auto& best = result.best) {
    json values = json::array();
    for (std::size_t k = 0; k < best->values.size(); ++k) {
      values.push_back(json::array({best->values.path(k), best->values.numbers()[k]}));
    }
    data["best"] = {{"number", best->number}, {"objective", best->objective}, {"values", values}};
  }
  page_.finish(std::move(data), result.notes);
}

}  // namespace corbel::detail
