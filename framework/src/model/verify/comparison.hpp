#pragma once

#include <limits>
#include <numbers>
#include <vector>

#include "corbel/check.hpp"
#include "formula/probe.hpp"

namespace corbel::detail::engine {

using DerivativeTest = Findings::DerivativeTest;

constexpr double usual_test_step = 1e-5;
constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

/// From 0.5 to 1, and unlike its neighbours.
inline double scattered(Index k) { return 0.5 + std::fmod((k + 1) * std::numbers::phi, 1.0) / 2; }

/// Up to `most` positions below `count`, evenly spread.
inline std::vector<Index> sample_of(Index count, Index most) {
  std::vector<Index> positions(std::min(count, most));
  for (Index k = 0; k < count_of(positions); ++k) {
    positions[k] =
        static_cast<Index>(std::int64_t{k} * (count - 1) / std::max(count_of(positions) - 1, 1));
  }
  return positions;
}

/// A function's slopes to the left and right of a point. Either is NaN where it has no value.
struct Slopes {
  double left = 0;
  double right = 0;
};

/// A derivative is right if it lies between the slopes, which allows for curvature and for kinks.
/// A slope far below `rounding` is lost in the differences.
template <class Name>
void compare(DerivativeTest& test, double derivative, Slopes slopes, double rounding, double step,
             Name&& name) {
  const double low = std::fmin(slopes.left, slopes.right);
  const double high = std::fmax(slopes.left, slopes.right);
  const double nearest = std::fmin(std::fmax(derivative, low), high);
  const double error = derivative == nearest
                           ? 0
                           : std::abs(derivative - nearest) /
                                 (std::max(std::abs(derivative), std::abs(nearest)) + rounding);
  if (!(error <= test.error) && !std::isnan(test.error)) {
    test.error = error;
    test.passed = error <= 10 * step;
    test.worst = name() + " is " + spelled(derivative, 6) + ", and by differences " +
                 spelled((low + high) / 2, 6);
  }
}

}  // namespace corbel::detail::engine
