#include "io/report/calculation_data.hpp"

#include <map>
#include <nlohmann/json.hpp>

#include "io/rounding.hpp"

namespace corbel::detail {

nlohmann::json calculation_data(const Calculations& calculations) {
  using nlohmann::json;
  // Most lines differ between sheets in their numbers alone, and name the rest by a place in one
  // list.
  json steps = json::array();
  std::map<json, std::size_t> places;
  const auto line_data = [&](const CalculationSheet::Line& line) {
    const auto [place, is_new] = places.try_emplace(
        json::array({line.clause, line.symbol, line.formula, line.remark}), steps.size());
    if (is_new) {
      steps.push_back(place->first);
    }
    return json::array({place->second, line.numbers, rounded(line.value, 7)});
  };
  json sheets = json::array();
  for (const CalculationSheet& sheet : calculations.sheets) {
    json checks = json::array();
    for (const MemberCheck& check : sheet.checks) {
      checks.push_back(json::array({check.name, check.clause, check.load_case,
                                    rounded(check.demand, 8), rounded(check.capacity, 8)}));
    }
    json given = json::array();
    std::ranges::transform(sheet.given, std::back_inserter(given), line_data);
    json parts = json::array();
    for (const CalculationSheet::Part& part : sheet.parts) {
      json lines = json::array();
      std::ranges::transform(part.lines, std::back_inserter(lines), line_data);
      parts.push_back({{"title", part.title}, {"lines", std::move(lines)}});
    }
    sheets.push_back({{"member", sheet.member},
                      {"group", sheet.group},
                      {"section", sheet.section},
                      {"checks", std::move(checks)},
                      {"given", std::move(given)},
                      {"parts", std::move(parts)}});
  }
  json quantities = json::array();
  for (const auto& [section, members, length, mass] : calculations.quantities) {
    quantities.push_back(
        {{"section", section}, {"members", members}, {"length", length}, {"mass", mass}});
  }
  return {{"name", calculations.name},
          {"basis", calculations.basis},
          {"quantities", std::move(quantities)},
          {"steps", std::move(steps)},
          {"sheets", std::move(sheets)}};
}

}  // namespace corbel::detail
