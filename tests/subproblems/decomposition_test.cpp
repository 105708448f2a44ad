#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "solvers/sequence/reduced_gradient_parent.hpp"
#include "subproblem/decomposition/ks_decomposition.hpp"
#include "subproblem/decomposition/ks_function.hpp"
#include "subproblem/dual/dual_or_interior_point.hpp"
#include "subproblems/random_subproblem.hpp"
#include "support/testing.hpp"

using namespace corbel::detail;
using namespace corbel::testing;

TEST_CASE("The unweighted KS function lies between max g and max g + ln(m)/rho, at any size") {
  std::mt19937 engine(2);
  std::uniform_real_distribution<double> unit(-1, 1);
  for (const double size : {1e-3, 1.0, 1e3, 1e300}) {
    for (const double rho : {0.5, 50.0, 1e6}) {
      for (const std::size_t m : {1, 2, 30}) {
        std::vector<double> values(m);
        std::generate(values.begin(), values.end(), [&] { return size * unit(engine); });
        std::vector<double> softmax(m);
        const double ks = kreisselmeier_steinhauser(values, std::vector<double>(m), rho, softmax);
        const double largest = *std::max_element(values.begin(), values.end());
        CHECK(ks >= largest);
        CHECK(ks <= largest + std::log(m) / rho);
        CHECK_THAT(std::accumulate(softmax.begin(), softmax.end(), 0.0), WithinAbs(1, 1e-14));
      }
    }
  }
}

TEST_CASE("KS decomposition closes the duality gap of random subproblems") {
  const std::vector<SubproblemShape> shapes{
      {},
      {.shared_variables = 4, .children = 6, .local_variables = 1, .local_rows = 4},
      {.shared_variables = 3, .children = 5, .local_variables = 4, .local_rows = 9},
      {.children = 700, .local_rows = 4},
      {.children = 5, .local_variables = 3, .linking_rows = 1, .equalities = 1},
      {.children = 40, .local_objective = true},
      {.shared_variables = 0, .children = 300, .linking_rows = 2, .local_objective = true},
      {.children = 9,
       .local_variables = 5,
       .local_rows = 7,
       .linking_rows = 12,
       .local_objective = true},
      {.children = 2, .local_variables = 70, .local_rows = 20},
  };
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    for (unsigned seed = 0; seed < 10; ++seed) {
      CAPTURE(k, seed);
      const RandomSubproblem random(shapes[k], seed);
      Step step = random.cold_start();
      Layout layout{.hierarchy = random.hierarchy};
      for (const double slope : random.problem.objective.slopes) {
        layout.in_objective.push_back(slope != 0);
      }
      KsDecomposition(layout, {}, [] { return false; }).solve(random.problem, 1e-10, step);
      CHECK(step.solver == ks_name);
      CHECK(random.violation(step) < 1e-7);
      CHECK_THAT(dual_function(random.problem, step.multipliers),
                 WithinAbs(random.problem.objective_at(step.t), 1e-6));
    }
  }
}

TEST_CASE("Subsystems are priced where the objective or a row across branches reads them") {
  // The root owns subsystems 1 and 4, and 1 owns 2 and 3. Each owns the variable of its number.
  const Hierarchy hierarchy{.parent = {-1, 0, 1, 1, 0}, .owner = {0, 1, 2, 3, 4}};
  const std::vector kinds(3, RowKind::inequality);
  const Pattern down_lines{.starts = {0, 2, 4, 6}, .columns = {0, 3, 1, 2, 0, 4}};
  const Split cutting(hierarchy, down_lines, kinds, {true, false, false, false, false}, 5);
  CHECK(cutting.level == std::vector<Index>{0, 1, 2, 3, 4});
  CHECK(cutting.root_variables == 1);

  const Split summed(hierarchy, down_lines, kinds, {false, false, false, false, true}, 5);
  CHECK(summed.level == std::vector<Index>{0, 1, 2, 3, 0});
  CHECK(summed.priced_children == 1);

  const Pattern across{.starts = {0, 3, 5, 7}, .columns = {0, 2, 3, 1, 2, 0, 4}};
  const Split tied(hierarchy, across, kinds, std::vector<bool>(5), 5);
  CHECK(tied.level == std::vector<Index>{0, 0, 0, 0, 4});
  CHECK(tied.priced_child == std::vector<Index>{-1, 0, 0, 1, -1});
  CHECK(tied.root_variables == 1);
}

TEST_CASE("KS decomposition hears an interrupt within its cycles") {
  for (const bool local_objective : {false, true}) {
    const RandomSubproblem random({.children = 40, .local_objective = local_objective}, 1);
    Layout layout{.hierarchy = random.hierarchy};
    layout.in_objective.assign(random.problem.variables(), local_objective);
    Step step = random.cold_start();
    KsDecomposition(layout, {}, [] { return true; }).solve(random.problem, 1e-10, step);
    CHECK_FALSE(step.converged);
    CHECK(step.effort == 1);
  }
}

TEST_CASE("The dual method alone closes the duality gap of random subproblems") {
  const std::vector<SubproblemShape> shapes{
      {},
      {.shared_variables = 0,
       .children = 900,
       .local_rows = 0,
       .linking_rows = 3,
       .equalities = 1,
       .local_objective = true},
      {.shared_variables = 0, .children = 200, .linking_rows = 1, .local_objective = true},
      {.shared_variables = 30, .children = 1, .local_variables = 0, .local_rows = 50},
  };
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    for (unsigned seed = 0; seed < 10; ++seed) {
      CAPTURE(k, seed);
      const RandomSubproblem random(shapes[k], seed);
      Step step = random.cold_start();
      InteriorPointSolver unused;
      DualOrInteriorPoint(unused, true, [] { return false; }).solve(random.problem, 1e-10, step);
      CHECK(step.solver == dual_name);
      CHECK(random.violation(step) < 1e-7);
      CHECK_THAT(dual_function(random.problem, step.multipliers),
                 WithinAbs(random.problem.objective_at(step.t), 1e-6));
    }
  }
}

TEST_CASE("The reduced gradient method finds the interior-point answer to a parent's problem") {
  for (unsigned seed = 0; seed < 5; ++seed) {
    const RandomSubproblem random({.shared_variables = 4, .local_variables = 0}, seed);
    Step by_gradient = random.cold_start();
    REQUIRE(solve_parent_by_reduced_gradient(random.problem, 1e-9, by_gradient));
    Step by_dual = random.cold_start();
    InteriorPointSolver().solve(random.problem, 1e-10, by_dual);
    for (std::size_t i = 0; i < by_dual.t.size(); ++i) {
      CHECK_THAT(by_gradient.t[i], WithinAbs(by_dual.t[i], 1e-5));
    }
  }
}
