#include "discrete/variable_slot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbel::detail {

Option VariableSlot::nearest(std::span<const double> x) const {
  if (table.empty()) {
    return std::llround(
        std::clamp(x[variables[0]] - least_integer, 0.0, static_cast<double>(integers - 1)));
  }
  Option best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (Option option = 0; option < options(); ++option) {
    double distance = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const double given = x[variables[k]];
      distance += std::pow((value(option, k) - given) / (given != 0 ? given : 1), 2);
    }
    best = distance < least ? option : best;
    least = std::min(least, distance);
  }
  return best;
}

std::string VariableSlot::name_of(Option option) const {
  return names.empty() ? fmt::format("{}", value(option, 0) + 0.0) : names[option];
}

}  // namespace corbel::detail
