#include <algorithm>

#include "corbel/subsystems/registry.hpp"
#include "formulas/models.hpp"

namespace corbel::testing {

TEST_CASE("many starts list the distinct optima, the same on any threads") {
  // The stationary points of 3x⁴ − 4x³ − 12x² are −1, 0 and 2.
  const Model model = model_from(R"toml(
    variables.x = { lower = -3, upper = 3, start = -2 }
    objective.maximize = "12*x^2 + 4*x^3 - 3*x^4"
  )toml");
  const Result result = optimum_of(model, {.threads = 2, .starts = 12});
  REQUIRE(result.optima.size() == 2);
  CHECK_THAT(result.objective, WithinRel(32, 1e-8));
  CHECK(result.optima[0].objective == result.objective);
  CHECK_THAT(result.optima[1].variables["x"], WithinRel(-1, 1e-4));
  CHECK(result.optima[0].count + result.optima[1].count == 12);
  CHECK(optimum_of(model, {.threads = 1, .starts = 12}).variables["x"] == result.variables["x"]);
  CHECK_THAT(faults_of([&] { return solve(model, {.starts = 0}); }), contains("starts is 0"));
}

TEST_CASE("a start without a value does not end the search") {
  const Model model = model_from(
      "variables.x = { lower = -1, upper = 9, start = -1 }\nobjective.minimize = 'x - log(x)'");
  CHECK_THAT(optimum_of(model, {.starts = 4}).objective, WithinRel(1, 1e-8));
}

TEST_CASE("the ten-bar truss reaches its best known optimum") {
  const Model model =
      load(source_file("examples/trusses/ten_bar/model.toml"), subsystems::registry());
  CHECK_THAT(optimum_of(model, {.starts = GENERATE(4, 8)}).objective, WithinAbs(5060.85, 0.01));
}

}  // namespace corbel::testing
