#include "subproblem/interior_point/interior_point_solver.hpp"

#include <random>

#include "subproblem/interior_point/partition.hpp"
#include "subproblem/screening.hpp"
#include "subproblems/random_subproblem.hpp"
#include "support/testing.hpp"

using namespace corbel::detail;
using namespace corbel::testing;

TEST_CASE("The closed-form minimizer is no worse than any point of a fine grid") {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> unit(-1, 1);
  for (int trial = 0; trial < 300; ++trial) {
    const double a = unit(engine);
    const double c = std::max(unit(engine) + 0.7, 0.0);
    const double beta = trial % 3 - 1;
    const auto value = [&](double t) { return a * t + c * t * t / (1 + beta * t); };
    double least = value(-0.9);
    for (int k = -90; k <= 80; ++k) {
      least = std::min(least, value(k / 100.0));
    }
    const double t = minimizer(a, c, beta, -0.9, 0.8);
    CHECK((-0.9 <= t && t <= 0.8 && value(t) <= least + 1e-15));
  }
}

TEST_CASE("The dual method leaves no duality gap on random subproblems") {
  const std::vector<SubproblemShape> shapes{
      {},
      {.shared_variables = 12, .children = 1, .local_variables = 8, .local_rows = 30},
      {.children = 5, .linking_rows = 1, .equalities = 1, .local_objective = true},
      {.children = 100},
      {.children = 40, .local_variables = 3, .equalities = 1, .local_objective = true},
      {.shared_variables = 0, .children = 300, .linking_rows = 3, .local_objective = true},
      {.children = 60, .linking_rows = 2, .local_objective = true},
      {.children = 7,
       .local_variables = 30,
       .local_rows = 6,
       .equalities = 2,
       .local_objective = true},
  };
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    InteriorPointSolver dual;
    for (unsigned seed = 0; seed < 15; ++seed) {
      CAPTURE(k, seed);
      const RandomSubproblem random(shapes[k], seed);
      Step step = random.cold_start();
      dual.solve(random.problem, 1e-10, step);
      CHECK(random.violation(step) < 1e-8);
      CHECK_THAT(dual_function(random.problem, step.multipliers),
                 WithinAbs(random.problem.objective_at(step.t), 1e-8));
    }
  }
}

TEST_CASE("The active set solves nearly every small subproblem by itself, with no duality gap") {
  int solved = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const RandomSubproblem random({.children = 4, .equalities = 1, .local_objective = true}, seed);
    Step step = random.cold_start();
    if (ActiveSet().solve(random.problem, 1e-11, step)) {
      ++solved;
      CHECK(random.violation(step) < 1e-10);
      CHECK_THAT(dual_function(random.problem, step.multipliers),
                 WithinAbs(random.problem.objective_at(step.t), 1e-9));
    }
  }
  CHECK(solved >= 90);
}

TEST_CASE("A subproblem with no feasible point is relaxed at its elastic cost") {
  // Minimize t² + d (z + z²) with 2 − t <= z and t <= 0.5: t = 0.5, z = 1.5, u = d (1 + 2 z).
  Subproblem problem{.lower = {-0.5}, .upper = {0.5}, .beta = {0}, .objective = {{0}, {1}}};
  problem.add_term(0, -1, 0);
  problem.end_row(2, RowKind::inequality);
  Step step{.t = {0}, .multipliers = {0}};
  InteriorPointSolver().solve(problem, 1e-10, step);
  CHECK(step.t[0] == 0.5);
  CHECK_THAT(step.multipliers[0], WithinRel(4 * problem.elastic_cost, 1e-8));
}

TEST_CASE("The response to a force is the derivative of the answer") {
  // With few variables the active set answers, and with many the barrier path.
  const int children = GENERATE(9, 40);
  const RandomSubproblem random({.children = children, .linking_rows = 1, .local_objective = true},
                                3);
  InteriorPointSolver dual;
  Step answer = random.cold_start();
  dual.solve(random.problem, 1e-12, answer);
  std::vector<double> force(answer.t.size());
  Subproblem pushed = random.problem;
  for (std::size_t i = 0; i < force.size(); ++i) {
    force[i] = 1e-6 * std::sin(static_cast<double>(i));
    pushed.objective.slopes[i] -= force[i];
  }
  Step response;
  dual.factor_kkt(random.problem, answer);
  dual.solve_kkt(force, response);
  Step moved = answer;
  dual.solve(pushed, 1e-12, moved);
  double largest = 0;
  for (std::size_t i = 0; i < force.size(); ++i) {
    CHECK_THAT(response.t[i], WithinAbs(moved.t[i] - answer.t[i], 2.5e-8 * children));
    largest = std::max(largest, std::abs(response.t[i]));
  }
  CHECK(largest > 2e-7 * children);
}

TEST_CASE("Screening gives the answer of the whole subproblem from fewer rows") {
  RandomSubproblem random({.shared_variables = 12, .children = 1, .local_rows = 200}, 5);
  for (Index j = 0; j < random.problem.rows(); ++j) {
    random.problem.constants[j] -= 0.3 + 0.002 * j;
  }
  Step whole = random.cold_start();
  InteriorPointSolver dual;
  dual.solve(random.problem, 1e-10, whole);
  Step screened = random.cold_start();
  Index most_rows = 0;
  Screen().solve(random.problem, 1e-10, screened,
                 [&](const Subproblem& part, double accuracy, Step& step) {
                   most_rows = std::max(most_rows, part.rows());
                   dual.solve(part, accuracy, step);
                 });
  CHECK(most_rows < 100);
  CHECK(random.violation(screened) < 1e-8);
  CHECK_THAT(random.problem.objective_at(screened.t),
             WithinAbs(random.problem.objective_at(whole.t), 1e-8));
}

TEST_CASE("Blocks are found between shared variables and linking rows") {
  const Subproblem problem = RandomSubproblem({.children = 100, .linking_rows = 1}, 0).problem;
  const Blocks blocks = find_blocks(problem.pattern, problem.variables());
  CHECK(blocks.count == 100);
  CHECK(std::count(blocks.of_variable.begin(), blocks.of_variable.end(), Blocks::linking) == 2);
  CHECK(std::count(blocks.of_row.begin(), blocks.of_row.end(), Blocks::linking) == 1);

  const Partition parts = partition(problem.pattern, problem.variables());
  CHECK(parts.parent.variables == std::vector<Index>{0, 1});
  CHECK(parts.parent.rows == std::vector<Index>{300});
}
