#include "study/case_table.hpp"

#include <algorithm>
#include <map>

#include "corbel/table.hpp"
#include "io/table/header.hpp"
#include "io/text.hpp"
#include "model/outline.hpp"
#include "problem/suggestion.hpp"

namespace corbel::detail {
namespace {

/// The position of the parameter that a heading names: exactly, or else in another spelling.
std::optional<std::size_t> parameter_of(const std::string& heading,
                                        const std::vector<std::string>& parameters,
                                        const Location& where) {
  const auto is_alike = [key = column_key(heading)](const auto& name) {
    return column_key(name) == key;
  };
  auto found = std::find(parameters.begin(), parameters.end(), heading);
  if (found == parameters.end()) {
    if (std::count_if(parameters.begin(), parameters.end(), is_alike) > 1) {
      throw InputError(where, "the column " + in_quotes(heading) +
                                  " could be more than one parameter; spell it as the model does");
    }
    found = std::find_if(parameters.begin(), parameters.end(), is_alike);
  }
  return found == parameters.end() ? std::nullopt : std::optional(found - parameters.begin());
}

/// What a column's numbers are multiplied by, to be in their parameter's unit.
double conversion(const std::string& stated, const Unit* wanted, const std::string& heading,
                  const Location& where) {
  if (stated.empty() || wanted == nullptr) {
    return 1;
  }
  const Unit unit = parse_unit(stated, where);
  if (!unit.dimension.matches(wanted->dimension)) {
    throw InputError(where, "the column " + in_quotes(heading) + " is in " + in_quotes(stated) +
                                ", which cannot be converted to the parameter's " +
                                in_quotes(wanted->symbol));
  }
  return unit.size / wanted->size;
}

}  // namespace

void read_case_table(const std::filesystem::path& file, Study& study) {
  const Location where{file.string()};
  const std::vector<std::string> parameters = parameter_entries(study.model);
  const Table table(file, {}, parameters);
  study.notes.insert(study.notes.end(), table.notes().begin(), table.notes().end());
  if (table.rows() == 0) {
    throw InputError(where, "the table has no cases");
  }

  std::multimap<std::size_t, std::string> headings;
  for (const std::string& heading : table.columns()) {
    const std::string column = "the column " + in_quotes(heading);
    const auto parameter = parameter_of(heading, parameters, where);
    if (!parameter) {
      study.notes.push_back({where, column + " is not a parameter and is passed over" +
                                        did_you_mean(heading, parameters)});
      continue;
    }
    headings.emplace(*parameter, heading);
    if (const std::string unit = table.unit(heading);
        !unit.empty() && unit_of_parameter(study.model, parameters[*parameter]) == nullptr) {
      study.notes.push_back({where, column + " is in " + in_quotes(unit) +
                                        " and is not converted; that must be the model's unit"});
    }
  }
  for (const auto& [parameter, heading] : headings) {
    Study::Factor factor{.parameter = parameters[parameter], .where = where};
    const double scale = conversion(
        table.unit(heading), unit_of_parameter(study.model, factor.parameter), heading, where);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      factor.values.push_back(scale * table.number(row, heading));
    }
    study.table.push_back(std::move(factor));
  }
}

}  // namespace corbel::detail
