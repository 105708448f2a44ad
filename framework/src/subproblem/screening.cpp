#include "subproblem/screening.hpp"

#include <algorithm>

namespace corbel::detail {
namespace {

/// Rows are scaled so that this is about 70 % of a limit.
constexpr double near_active = -0.3;

/// A long row costs the square of its length. Short ones count only in a crowd.
bool is_costly(const Subproblem& problem, Index row) {
  const Index length = problem.pattern.end(row) - problem.pattern.begin(row);
  const bool crowded = problem.rows() > 50 * problem.variables();
  return problem.kinds[row] == RowKind::inequality && (length > 8 || length == 0 || crowded);
}

}  // namespace

void Screen::solve(const Subproblem& whole, double accuracy, Step& step,
                   const SubproblemSolver& solver) {
  kept_.assign(whole.rows(), true);
  Index dropped = 0;
  for (Index j = 0; j < whole.rows(); ++j) {
    if (is_costly(whole, j) && step.multipliers[j] == 0 && whole.row_at(j, step.t) < near_active) {
      kept_[j] = false;
      ++dropped;
    }
  }
  if (dropped == 0) {
    solver(whole, accuracy, step);
    return;
  }
  part_.lower = whole.lower;
  part_.upper = whole.upper;
  part_.beta = whole.beta;
  part_.objective = whole.objective;

  part_.elastic_cost = whole.elastic_cost;
  step.effort = 0;
  for (bool broken = true; broken;) {
    solve_kept(whole, accuracy, step, solver);
    broken = false;
    for (Index j = 0; j < whole.rows(); ++j) {
      if (!kept_[j] && whole.row_at(j, step.t) > 0) {
        kept_[j] = broken = true;
      }
    }
  }
}

void Screen::solve_kept(const Subproblem& whole, double accuracy, Step& step,
                        const SubproblemSolver& solver) {
  part_.keep_rows(0);
  part_step_.t = step.t;
  part_step_.multipliers.clear();
  for (Index j = 0; j < whole.rows(); ++j) {
    if (kept_[j]) {
      part_.copy_row(whole, j);
      part_step_.multipliers.push_back(step.multipliers[j]);
    }
  }
  solver(part_, accuracy, part_step_);
  step.t = part_step_.t;
  step.relaxed = part_step_.relaxed;
  step.converged = part_step_.converged;
  step.solver = part_step_.solver;
  step.effort += part_step_.effort;
  auto multiplier = part_step_.multipliers.begin();
  for (Index j = 0; j < whole.rows(); ++j) {
    step.multipliers[j] = kept_[j] ? *multiplier++ : 0;
  }
}

}  // namespace corbel::detail
