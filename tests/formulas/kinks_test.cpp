#include <algorithm>
#include <random>

#include "formulas/models.hpp"

namespace corbel::testing {

TEST_CASE("min and max reduce one list, and compare several entry by entry") {
  const Analysis found = analyze(model_from(R"toml(
    parameters.p = [3, -1, 2]
    outputs = { least = "min(p)", clipped = "max(p, 0, p - 1)", top = "max(s.y)", none = "max(1, sqrt(-1))" }
    [subsystems.s]
    count = 40
    variables.x = { start = "index" }
    outputs.y = "x*(30 - x)"
  )toml"));
  CHECK(found.outputs["least"] == -1);
  CHECK(found.outputs.list("clipped") == std::vector<double>{3, 0, 2});
  CHECK(found.outputs["top"] == 225);
  CHECK(std::isnan(found.outputs["none"]));
}

TEST_CASE("an optimum on a kink is reached") {
  const auto [objective, optimum] = GENERATE(table<std::string, double>({
      // Charalambous and Bandler's second problem.
      {"max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2*exp(y - x))", 1.9522245},
      {"1 + 8*abs(y - x^2) + (1 - x)^2", 1},
      {"1 + max(abs(x - 1) + abs(y)/2, abs(y - 2))", 5.0 / 3},
      {"-min(x + 1, y + 1, 4 - x - y)", -2},
      {"interpolate(x, y, concat(-2, 1, 2), concat(-1, 2, 3), concat(9, 7, 8, 5, 2, 6, 6, 4, 7))",
       2},
  }));
  CAPTURE(objective);
  const Result result = optimum_of(model_from(
      "variables = { x = { start = -1.2 }, y = { start = 0.7 } }\nobjective.minimize = '" +
      objective + "'"));
  CHECK_THAT(result.objective, WithinRel(optimum, 1e-5));
  CHECK(result.analyses < 200);
  CHECK(result.variables.size() == 2);
}

TEST_CASE("the least sum of distances lies at the median") {
  std::mt19937 random(GENERATE(range(0U, 8U)));
  std::vector<double> points(5 + 2 * (random() % 12));
  std::ranges::generate(points, [&] { return static_cast<double>(random() % 10000) / 100; });
  Model model;
  model.minimize(sum(abs(model.variable("x", {.start = 90}) - points)));
  std::ranges::sort(points);
  CHECK_THAT(optimum_of(model).variables["x"], WithinAbs(points[points.size() / 2], 1e-2));
}

TEST_CASE("the largest of many copies is least where all are equal") {
  const Result result = optimum_of(model_from(R"toml(
    objective.minimize = "max(bar.stress)"
    constraints.budget = "sum(bar.area) <= 60"
    [subsystems.bar]
    count = 60
    variables.area = { lower = 1e-3, upper = 10, start = 1 }
    outputs.stress = "index/area"
  )toml"),
                                   {.method = GENERATE(Method::automatic, Method::ks)});
  CHECK_THAT(result.objective, WithinRel(30.5, 1e-5));
  CHECK(result.multipliers.size() == 1);
}

TEST_CASE("a limit on the largest of several terms is a limit on each") {
  const std::string beam = R"toml(
    objective.minimize = "sum(s.area)"
    [subsystems.s]
    count = 30
    variables = { b = { lower = 0.01, upper = 10 }, h = { lower = 0.01, upper = 10 } }
    outputs.area = "b*h"
  )toml";
  const std::string terms = "index/30/(b*h^2), h/b/5, 0.2/area";
  const auto least_with = [&](const std::string& function) {
    return optimum_of(model_from(beam + "constraints.all = '" + function + "(" + terms + ") <= 1'"))
        .objective;
  };
  CHECK_THAT(least_with("max"), WithinRel(least_with("concat"), 1e-5));
}

TEST_CASE("kinks along a long chain give the optimum of the smooth form") {
  const auto optimum = [](const std::string& sway, const std::string& taper) {
    return optimum_of(model_from("objective.minimize = 'sum(s.a)'\nconstraints.sway = '" + sway +
                                 R"toml( <= 0.7'
      [subsystems.s]
      count = 150
      variables.a = { lower = 0.05, upper = 20, start = 5 }
      outputs.load = "previous(load, 1) + a/300"
      outputs.u = "next(u, 0) + load/a/150"
      outputs.step = "a - previous(a, a)"
      constraints.taper = ')toml" +
                                 taper + " <= 0.01'"))
        .objective;
  };
  CHECK_THAT(optimum("max(s.u)", "abs(step)"), WithinRel(optimum("s.u[1]", "-0.01 <= step"), 1e-5));
}

TEST_CASE("the sensitivity on a kink weighs both sides") {
  // p x and 1/x meet at √p.
  const Result result = optimum_of(model_from(R"toml(
    parameters.p = 4
    variables.x = { lower = 0.01, upper = 10, start = 3 }
    objective.minimize = "max(p*x, 1/x)"
  )toml"),
                                   {.sensitivities = {"p"}});
  CHECK_THAT(result.sensitivities["p"], WithinRel(0.25, 1e-4));
}

TEST_CASE("a start on a ridge is not taken for an optimum") {
  const std::string objective = GENERATE("x^2 - max(0, x)", "x^2 - abs(x)", "x^2 + min(0, x)");
  CHECK_THAT(
      optimum_of(model_from("variables.x.start = 0\nobjective.minimize = '" + objective + "'"))
          .objective,
      WithinRel(-0.25, 1e-5));
}

TEST_CASE("an aircraft's optimum lies on a knot of its engine's table") {
  const Result result = optimum_of(load(source_file("tests/cases/engine_table.toml")));
  CHECK_THAT(result.objective, WithinRel(927.1589, 5e-6));
  CHECK_THAT(result.variables["V"], WithinRel(45, 1e-5));
  CHECK(result.analyses < 100);
}

}  // namespace corbel::testing
