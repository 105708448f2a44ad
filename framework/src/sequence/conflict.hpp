#pragma once

#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// The rows that cannot hold together near the point, or none if the multipliers do not show it.
///
/// They show it when the weighted violation Σ multiplier · g is positive, and the rows pull against
/// each other or against bounds, so that no move removes it to first order. Where the sequence is
/// `at_rest`, slopes that merely vanish show it too. The point must have been differentiated last.
std::vector<Index> find_conflict(Run& run, const Point& point, std::span<const double> multipliers,
                                 bool at_rest);

}  // namespace corbel::detail
