#pragma once

#include <fmt/core.h>

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

#include "corbel/result.hpp"
#include "problem/names.hpp"

// What the summary, the report and the findings of a check say alike.

namespace corbel::detail {

/// From here on, a constraint is shown as active.
inline constexpr double least_active_utilisation = 0.999;

inline bool is_at_bound(double value, double bound) {
  return std::abs(value - bound) <= 1e-6 * std::abs(value);
}

/// Of a parameter, a variable or an output; empty if it has none.
inline std::string unit_of(const Analysis& analysis, std::string_view path) {
  const auto found = analysis.units.find(without_brackets(path));
  return found != analysis.units.end() ? found->second : "";
}

inline std::string with_unit(std::string figure, const std::string& unit) {
  return unit.empty() ? figure : figure.append(" ").append(unit);
}

inline std::string counted(std::size_t count, std::string_view one, std::string_view many) {
  return std::to_string(count).append(" ").append(count == 1 ? one : many);
}

inline std::string in_words(const BlockStructure& blocks) {
  return counted(blocks.count, "block", "blocks") + " of up to " +
         counted(blocks.largest, "variable", "variables") + ", linked by " +
         counted(blocks.linking_variables, "variable", "variables") + " and " +
         counted(blocks.linking_constraints, "constraint", "constraints");
}

inline std::string in_words(const Decomposition& split) {
  return counted(split.children, "child", "children") + ", " +
         std::to_string(split.priced_children) + " of them priced, and " +
         counted(split.root_variables, "variable", "variables") + " at the root";
}

inline std::string in_words(const StockSearch& stock) {
  const std::string search = counted(stock.analyses, "analysis", "analyses") +
                             (stock.is_exhaustive ? " of every choice" : " of the search");
  return std::isnan(stock.excess)
             ? search
             : fmt::format("{:.2f} % from the continuous optimum of {:.6g}, after {}",
                           100 * stock.excess, stock.continuous_objective, search);
}

}  // namespace corbel::detail
