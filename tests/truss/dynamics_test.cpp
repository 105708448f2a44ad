// What a truss has beyond plain statics: combinations, formulas, frequencies and buckling.

#include <cmath>
#include <numbers>

#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

using std::numbers::pi;

Method each_structural_method() {
  return GENERATE(Method::automatic, Method::newton, Method::dual);
}

TEST_CASE("combinations add their cases, self-weight included, and reactions balance them") {
  TrussLayout layout = bracket_layout();
  layout.gravity = {0, -1, 0};
  layout.gravity_cases = {"dead"};
  layout.combinations = {
      {"ultimate", "dead", 1.35}, {"ultimate", "hoist", 1.5}, {"lift", "hoist", -1}};
  const TrussResult result =
      analysed(truss_model(layout, {.modulus = 1000, .density = 3, .area = {.start = 2}}));
  REQUIRE(result.cases == std::vector<std::string>{"ultimate", "lift"});
  CHECK_THAT(result.members[1].stress[0], WithinRel((1.5 * 30 + 1.35 * 27) * 5 / 3 / 2, 1e-12));
  CHECK_THAT(result.members[1].stress[1], WithinRel(-25, 1e-12));
  CHECK_THAT(result.nodes[0].reaction[0][1] + result.nodes[1].reaction[0][1],
             WithinRel(1.5 * 30 + 1.35 * 54, 1e-12));
  CHECK_THAT(result.nodes[0].reaction[1][0], WithinRel(-40, 1e-12));
}

TEST_CASE("the lightest two-bar truss has its bars at 45 degrees") {
  Model model;
  TrussLayout layout{.nodes = {{"l", {-1, 0}, "xy"}, {"r", {1, 0}, "xy"}, {"top", {0, 3}}},
                     .members = {{"1", "l", "top"}, {"2", "r", "top"}},
                     .loads = {{"down", "top", {0, -10}}}};
  layout.nodes[2].formulas[1] = model.variable("height", {0.2, 5, 3});
  model.minimize(
      truss(model.subsystem("truss"), layout,
            {.modulus = 1e3, .density = 1, .area = {1e-3, 99, 1}, .compression_limit = 5})
          .mass);
  const Result result = solve(model, {.method = each_structural_method()});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(4, 1e-5));
  CHECK_THAT(truss_results(model, result).at(0).nodes[2].position[1], WithinRel(1, 1e-2));
}

/// Bars of length 1 around a mass, in the given directions. Each adds EA to the trace of K.
TrussLayout star(const std::vector<double>& angles) {
  TrussLayout layout{.nodes = {{"hub", {0, 0}}}, .masses = {{"hub", 50}}};
  for (const double angle : angles) {
    const std::string id = std::to_string(layout.members.size());
    layout.nodes.push_back({id, {std::cos(angle), std::sin(angle)}, "xy"});
    layout.members.push_back({id, "hub", id});
  }
  return layout;
}

TEST_CASE("a limit on the lowest frequency converges to a double one") {
  // Half of each bar's mass vibrates, so trace K = 2 ω² (50 + ΣA/2) at the optimum.
  const double square = std::pow(2 * pi * 3, 2);
  const TrussDesign design{.modulus = 1e4,
                           .density = 1,
                           .area = {1e-3, 99, 5},
                           .frequency_limits = {{.lower = 3}},
                           .lumped_mass = true};
  const Model model = truss_model(star({0.1, 1.3, 2.2, 3.9}), design);
  const Result result = solve(model, {.method = each_structural_method()});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(100 * square / (1e4 - square), 1e-5));
  const TrussResult found = truss_results(model, result).at(0);
  CHECK_THAT(found.vibration.at(1).value, WithinRel(3, 1e-4));
  CHECK_THAT(found.total_mass, WithinRel(50 + result.objective, 1e-12));
}

TEST_CASE("a post on a spring buckles at the spring's stiffness times its height") {
  const TrussLayout layout{
      .nodes = {{"foot", {0, 0}, "xy"}, {"head", {0, 2}}, {"wall", {5, 2}, "xy"}},
      .members = {{"post", "foot", "head"}, {"stay", "head", "wall"}},
      .loads = {{"down", "head", {0, -30}}}};
  const Model model = truss_model(layout, {.modulus = 1000,
                                           .density = 1,
                                           .area = {1e-3, 9, 2},
                                           .compression_limit = 100,
                                           .buckling_limit = 4});
  CHECK_THAT(analysed(model).buckling.at(0).at(0).value, WithinRel(1000 * 2.0 / 5 * 2 / 30, 1e-9));
  const Result result = solve(model, {.method = each_structural_method()});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["truss.area[stay]"], WithinRel(4 * 30 * 5 / 2000.0, 1e-4));
}

TEST_CASE("a displacement beyond linear theory is pointed out") {
  const TrussLayout flat{.nodes = {{"l", {-1, 0}, "xy"}, {"r", {1, 0}, "xy"}, {"mid", {0, 1e-3}}},
                         .members = {{"1", "l", "mid"}, {"2", "r", "mid"}},
                         .loads = {{"down", "mid", {0, -1}}}};
  const TrussResult result =
      analysed(truss_model(flat, {.modulus = 1e4, .density = 1, .area = {.start = 1}}));
  CHECK_THAT(result.notes.at(0).message,
             contains("node mid in case down") && contains("nearly a mechanism"));
}

}  // namespace
}  // namespace corbel::testing
