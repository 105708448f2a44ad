#pragma once

#include <span>
#include <string>
#include <vector>

#include "discrete/knapsack.hpp"

namespace corbel::detail {

/// Variables of a model that are chosen together, such as the area and diameter of a stock tube.
struct VariableSlot {
  std::vector<Index> variables{};
  /// By option, rising in the first variable; then by variable. Left empty, the options are
  /// `integers` whole numbers from `least_integer` on.
  std::vector<double> table{};
  double least_integer = 0;
  Option integers = 0;
  /// By option. Left empty, an option is named by its value.
  std::vector<std::string> names{};

  [[nodiscard]] Option options() const {
    return table.empty() ? integers : std::ssize(table) / std::ssize(variables);
  }
  [[nodiscard]] double value(Option option, std::size_t k) const {
    return table.empty() ? least_integer + static_cast<double>(option)
                         : table[static_cast<std::size_t>(option) * variables.size() + k];
  }
  /// To the slot's part of x, by the relative distance.
  [[nodiscard]] Option nearest(std::span<const double> x) const;
  [[nodiscard]] std::string name_of(Option option) const;
};

}  // namespace corbel::detail
