#include "subproblem/dual/dual_or_interior_point.hpp"

#include <utility>

#include "corbel/options.hpp"

namespace corbel::detail {

DualOrInteriorPoint::DualOrInteriorPoint(InteriorPointSolver& interior_point, bool dual_alone,
                                         std::function<bool()> should_stop)
    : interior_point_(interior_point),
      dual_alone_(dual_alone),
      coordination_(KsOptions().rho, std::move(should_stop)) {}

void DualOrInteriorPoint::solve(const Subproblem& problem, double accuracy, Step& step) {
  constexpr Index variables_a_row = 25;
  const bool has_few_rows = problem.rows() <= DualMethod::most_rows;
  if (has_few_rows &&
      (dual_alone_ || problem.variables() > variables_a_row * std::max(problem.rows(), 1))) {
    const std::vector<double> warm = step.multipliers;
    dual_.solve(problem, accuracy, step);
    if (step.converged) {
      return;
    }
    step.multipliers = warm;
    std::fill(step.t.begin(), step.t.end(), 0.0);
  }
  if (dual_alone_) {
    coordination_.solve(
        problem, [&] { return find_blocks(problem.pattern, problem.variables()); }, accuracy, step);
    step.solver = dual_name;
  } else {
    interior_point_.solve(problem, accuracy, step);
  }
}

}  // namespace corbel::detail
