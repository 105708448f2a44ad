#pragma once

#include <functional>
#include <optional>

#include "corbel/options.hpp"

namespace corbel::detail::reduced {

/// A function of the step along a direction of descent. It may have no value or slope in places.
struct Line {
  std::function<std::optional<double>(double step)> value{};
  /// At the step of the latest `value`.
  std::function<std::optional<double>()> slope{};
  double first_value = 0;
  double first_slope = 0;
  /// The step to try first, and the longest allowed.
  double guess = 1;
  double longest = 1;
  /// Values that differ by less than this, or at shorter steps than this, may be rounding alone.
  double value_noise = 0;
  double step_noise = 0;
};

/// A step that lowers the function, and at which it was last evaluated and has a slope.
std::optional<double> search(const Line& line, ReducedGradientOptions::Search method);

}  // namespace corbel::detail::reduced
