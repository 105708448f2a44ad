// Times both solvers on the subproblem of a million variables under one limit, from a cold start.
// Each line has a solver's name, its seconds and the optimum.

#include <fmt/core.h>

#include <chrono>

#include "subproblem/dual/dual_or_interior_point.hpp"

namespace {

using namespace corbel::detail;

/// The least sum of sizes for which a sum of their weighted reciprocals falls by a fifth.
Subproblem budget_problem(Index count) {
  Subproblem problem{.lower = std::vector(count, -0.9),
                     .upper = std::vector(count, 9.0),
                     .beta = std::vector(count, 1.0)};
  problem.objective = {std::vector(count, 1.0 / count), std::vector(count, 1e-6 / count)};
  for (Index i = 0; i < count; ++i) {
    const double weight = 2 * (i + 0.5) / count / count;
    problem.add_term(i, -weight, weight);
  }
  problem.end_row(0.2, RowKind::inequality);
  return problem;
}

template <class Solver>
void time_solver(const char* name, Solver& solver, const Subproblem& problem) {
  Step step{.t = std::vector<double>(problem.variables()), .multipliers = {0}};
  const auto start = std::chrono::steady_clock::now();
  solver.solve(problem, 1e-9, step);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  fmt::print("{} {} {}\n", name, taken.count(), problem.objective_at(step.t));
}

}  // namespace

int main() {
  const Subproblem problem = budget_problem(1'000'000);
  DualMethod dual;
  InteriorPointSolver interior_point;
  time_solver("dual", dual, problem);
  time_solver("interior-point", interior_point, problem);
}
