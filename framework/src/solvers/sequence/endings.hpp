#pragma once

#include <optional>
#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// Suspects infeasibility if no feasible point is known and the weighted violation
/// Σ multiplier · g is positive. It is for the driver to prove.
std::optional<Ending> ending_by_conflict(const Run& run, const Point& point,
                                         std::span<const double> multipliers);

/// Why the steps have come to rest at the point that was accepted last: it is optimal after all,
/// the rows conflict, or the sequence has stalled. `failure` is that of the last trial point.
Ending ending_at_rest(Run& run, Method method, Point& point, std::vector<double> multipliers,
                      const Failure& failure, bool subproblem_converged);

}  // namespace corbel::detail
