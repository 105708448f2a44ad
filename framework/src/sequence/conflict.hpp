#pragma once

#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// The rows that cannot hold together near the point, or none if the multipliers do not show it.
///
/// They show it when the weighted violation Σ multiplier · g is positive, and no move within the
/// bounds lowers it to first order. The point must be the one that the run differentiated last.
std::vector<Index> find_conflict(Run& run, const Point& point, std::span<const double> multipliers);

}  // namespace corbel::detail
