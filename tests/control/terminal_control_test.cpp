#include "corbel/subsystems/terminal_control.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include "control/plant.hpp"
#include "corbel/corbel.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;
using subsystems::OptimalControl;
using subsystems::TerminalControl;

namespace {

/// Medjdoub 2012, 3.6.5.
TerminalControl triple_integrator() {
  TerminalControl problem{.A = {{0, 1, 0}, {0, 0, 1}, {0, 0, 0}}, .b = {0, 0, 1}, .duration = 3};
  problem.Q = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  problem.c = {1, 0, 0};
  problem.H = {{0, 1, 0}};
  problem.g = {1.5};
  problem.G = {{1, -1, 1}};
  problem.gamma = {3};
  problem.lower = {-2, -1, -2};
  problem.upper = {2, 1, 2};
  return problem;
}

/// x'' = -stiffness x + u, from rest.
TerminalControl oscillator(double stiffness, double duration) {
  return {.A = {{0, 1}, {-stiffness, 0}},
          .b = {0, 1},
          .duration = duration,
          .lower = {0, 0},
          .upper = {0, 0}};
}

}  // namespace

TEST_CASE("the control printed in 2012 misses its target") {
  const subsystems::detail::Plant plant(triple_integrator());
  const Eigen::VectorXd end =
      plant.final_state({Eigen::Vector3d(2, -1, 0), {{1, 1}, {2, -1}, {3, 1}}});
  CHECK((end - Eigen::Vector3d(7.0 / 6, 0.5, 1)).norm() < 1e-12);
}

TEST_CASE("the 2012 control example, corrected") {
  const OptimalControl best = solve(triple_integrator());
  CHECK(best.status == Status::optimal);
  CHECK_THAT(best.cost, WithinAbs(2.9952030, 5e-8));
  CHECK(best.suboptimality < 1e-12);
  CHECK_THAT(best.initial_state[0], WithinAbs(1.157668, 5e-7));
  CHECK(best.initial_state[1] == -1);
  CHECK_THAT(best.initial_state[2], WithinAbs(0.842332, 5e-7));
  CHECK_THAT(best.final_state[1], WithinAbs(1.5, 1e-12));
  REQUIRE(best.control.size() == 3);
  CHECK(best.control[0].value == -1);
  CHECK(best.control[1].value == 1);
  CHECK(best.control[2].value == -1);
  CHECK_THAT(best.control[0].end, WithinAbs(0.815404, 5e-7));
  CHECK_THAT(best.control[1].end, WithinAbs(2.452773, 5e-7));

  const OptimalControl rough = solve(triple_integrator(), 0.5);
  CHECK(rough.cost > best.cost);
  CHECK(rough.cost - rough.suboptimality <= best.cost);

  TerminalControl further = triple_integrator();
  further.g[0] += 1e-6;
  CHECK_THAT((solve(further).cost - best.cost) / 1e-6, WithinRel(-best.multipliers[0], 1e-4));
}

TEST_CASE("resonance switches every half period") {
  TerminalControl problem = oscillator(1, 40 * std::numbers::pi);
  problem.c = {-1, 0};
  const OptimalControl best = solve(problem);
  CHECK(best.status == Status::optimal);
  CHECK_THAT(best.cost, WithinRel(-80.0, 1e-10));
  CHECK(best.control.size() == 40);
}

TEST_CASE("targets at the edge of what can be reached") {
  // From rest, with a final speed of 0.3, the distance is at most 0.3775.
  TerminalControl problem = oscillator(0, 1);
  problem.H = {{1, 0}, {0, 1}};
  problem.g = {0.3775 - 1e-6, 0.3};
  const OptimalControl barely = solve(problem);
  REQUIRE(barely.status == Status::optimal);
  CHECK_THAT(barely.final_state[0], WithinAbs(problem.g[0], 1e-9));
  problem.g[0] = 0.3775 + 1e-6;
  CHECK(solve(problem).status == Status::infeasible);
}

TEST_CASE("a minimum that is within reach needs no bang-bang control") {
  TerminalControl problem = oscillator(1, 6);
  problem.Q = {{1, 0}, {0, 1}};
  problem.lower = problem.upper = {1, 0};
  const OptimalControl best = solve(problem);
  CHECK(best.status == Status::optimal);
  CHECK_THAT(best.cost, WithinAbs(0, 1e-15));
}

TEST_CASE("no control on a coarse grid beats the optimum of a random plant") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> any(-1, 1);
  const auto vector = [&] { return std::vector{any(random), any(random), any(random)}; };
  for (int trial = 0; trial < 60; ++trial) {
    CAPTURE(trial);
    TerminalControl problem = triple_integrator();
    problem.A = {vector(), vector(), vector()};
    problem.b = vector();
    problem.c = {9 * any(random), 9 * any(random), 9 * any(random)};
    problem.g = {0};
    problem.gamma = {0};
    const OptimalControl best = solve(problem);
    const OptimalControl coarse = solve(problem, 1e9);
    REQUIRE(best.status == Status::optimal);
    CHECK(best.cost <= coarse.cost + 1e-9);
    CHECK(best.cost >= coarse.cost - coarse.suboptimality - 1e-9);
    CHECK_THAT(best.final_state[1], WithinAbs(0, 1e-8));
  }
}

TEST_CASE("as a subsystem it gives the cost's derivatives by the plant") {
  Model model;
  const Expression damping = model.parameter("damping", 0.1);
  const Expression gain = model.parameter("gain", 0.9);
  const Expression cost = terminal_control(
      model.subsystem("control"), triple_integrator(),
      concat({0.0, 1, 0.0, 0.0, -damping, 1, 0.0, -damping, 0.0}), concat({0.0, 0.0, gain}));
  model.minimize(cost + model.variable("idle", {0, 1, 0}));
  const Result result = solve(model, {.sensitivities = {"damping", "gain"}});
  for (const auto& [name, value] : {Values::Pair{"damping", 0.1}, {"gain", 0.9}}) {
    const double above = analyze(model, {.parameters = {{name, {value + 1e-5}}}}).objective;
    const double below = analyze(model, {.parameters = {{name, {value - 1e-5}}}}).objective;
    CHECK_THAT(result.sensitivities[name], WithinRel((above - below) / 2e-5, 1e-6));
  }
}

TEST_CASE("a faulty control problem is refused") {
  TerminalControl problem = triple_integrator();
  problem.Q[0][0] = -1;
  CHECK_THROWS_WITH(solve(problem), contains("Q must be positive semidefinite"));
  problem.Q.clear();
  problem.H = {{0, 1}};
  CHECK_THROWS_WITH(solve(problem), contains("H must hold 1 by 3"));
}
