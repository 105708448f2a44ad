#pragma once

#include <algorithm>

namespace corbel::detail {

/// A line search on a convex function that looks at slopes alone, since near a minimum the values
/// are too flat to tell apart. `slope_at(length)` moves there and gives the slope, which is
/// `first_slope` < 0 at the start. The search ends at `longest` unless the slope has risen beyond
/// half its first size there, and otherwise where it is within that half.
template <class SlopeAt>
double search_by_slope(double first_slope, double longest, SlopeAt&& slope_at) {
  constexpr int most_trials = 50;
  const double enough = -0.5 * first_slope;
  double low = 0;
  double low_slope = first_slope;
  double high = longest;
  double high_slope = slope_at(high);
  double length = high;
  for (int trial = 0; trial < most_trials && high_slope > enough; ++trial) {
    length = low + (high - low) * std::clamp(low_slope / (low_slope - high_slope),
                                             low == 0 ? 0.1 : 0.3, low == 0 ? 0.9 : 0.7);
    const double slope = slope_at(length);
    if (slope < -enough) {
      low = length;
      low_slope = slope;
    } else {
      high = length;
      high_slope = slope;
    }
  }
  return length;
}

}  // namespace corbel::detail
