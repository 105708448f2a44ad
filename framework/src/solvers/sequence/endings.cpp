#include "solvers/sequence/endings.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {

std::optional<Ending> ending_by_conflict(const Run& run, const Point& point,
                                         std::span<const double> multipliers) {
  const auto share = [&](Index j) { return multipliers[j] * point.rows[j]; };
  const double violation = sum_over_indices(multipliers.size(), share);
  if (run.has_been_feasible() || !(violation > 0)) {
    return {};
  }
  Ending ending{Status::infeasible};
  for (Index j = 0; j < run.layout().rows(); ++j) {
    if (share(j) > 1e-5 * violation) {
      ending.conflict.push_back(j);
    }
  }
  return ending;
}

Ending ending_at_rest(Run& run, Method method, Point& point, std::vector<double> multipliers,
                      const Failure& failure, bool subproblem_converged) {
  if (run.history().back().max_violation <= run.options().feasibility && !run.analyze(point)) {
    run.residual(point, multipliers);
    if (largest_of(run.objective_gradient()) == 0) {
      std::fill(multipliers.begin(), multipliers.end(), 0.0);
    }
    if (run.probed_residual(point, multipliers) <= run.tolerance()) {
      return run.accept(method, point, multipliers, 0).value_or(Ending{});
    }
  }
  if (auto conflict = ending_by_conflict(run, point, multipliers)) {
    return *conflict;
  }
  return {Status::stalled,
          std::string("The steps stopped making progress before the optimality test passed.") +
              (subproblem_converged ? "" : " The last subproblem could not be solved accurately.") +
              (failure ? " The last trial point failed: " + *failure : "")};
}

}  // namespace corbel::detail
