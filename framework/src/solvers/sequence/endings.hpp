#pragma once

#include <optional>
#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// Ends as infeasible if no feasible point is known and the multipliers show a conflict.
///
/// They show it when the weighted violation Σ multiplier · g is positive, and the rows pull against
/// each other or against bounds, so that no move removes it to first order. Where the sequence is
/// `at_rest`, slopes that merely vanish show it too. The point must have been differentiated last.
std::optional<Ending> ending_by_conflict(Run& run, const Point& point,
                                         std::span<const double> multipliers, bool at_rest);

/// Why the steps have come to rest at the point that was accepted last: it is optimal after all,
/// the rows conflict, or the sequence has stalled. `failure` is that of the last trial point.
Ending ending_at_rest(Run& run, Method method, Point& point, std::vector<double> multipliers,
                      const Failure& failure);

}  // namespace corbel::detail
