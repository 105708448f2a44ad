#include <span>

#include "probing.hpp"

namespace corbel::testing {
namespace {

TEST_CASE("a loop converges and has exact derivatives, whether sweeps contract or diverge") {
  const double gain = GENERATE(0.3, -0.99, 0.999, -4.0, 7.0);
  Model model;
  model.variable("x", {.start = 2});
  model.parameter("gain", gain);
  model.subsystem("a").output("y", formula("x^2 + gain*b.y"), 1);
  model.subsystem("b").output("y", formula("a.y + 1"));
  model.minimize(formula("a.y"));

  const Probed probed(model);
  CHECK_THAT(probed.point.objective, WithinRel((4 + gain) / (1 - gain), 1e-10));
  CHECK_THAT(probed.point.gradient[0], WithinRel(4 / (1 - gain), 1e-12));
}

TEST_CASE("a loop ends at the solution that plain sweeps approach") {
  Model model;
  model.output("y", formula("y^2 + 0.09"), 0.89);
  CHECK_THAT(analyze(model).outputs["y"], WithinRel(0.1, 1e-12));
}

TEST_CASE("loops work within copies, across them, on lists and through components") {
  Model model;
  model.variable("g", {.start = 0.7});
  Subsystem part = model.copies("part", 20);
  part.variable("x", {.start = 1 + part.index() / 10});
  SECTION("within") {
    part.output("u", formula("x*cos(3*v) + g"), 0);
    part.output("v", formula("u/2 - sin(v)/4"), 0);
    part.output("residual", formula("u - x*cos(3*v) - g"));
  }
  SECTION("across") {
    model.output("total", formula("sum(part.u)/20"), 1);
    part.output("u", formula("x/(1 + total^2) + g"), 1);
    part.output("residual", formula("u - x/(1 + (sum(part.u)/20)^2) - g"));
  }
  SECTION("lists") {
    part.output("list", formula("concat(x, g, 1)/(2 + sum(list^2))"), 0);
    part.output("u", formula("sum(list)"));
    part.output("residual", formula("u*(2 + sum(list^2)) - x - g - 1"));
  }
  SECTION("components") {
    part.component({formula("v"), formula("x")},
                   Component{.outputs = {{"u", 1, 1.0}},
                             .values = [](Component::Inputs in, std::span<double> u) {
                               u[0] = in[1] / (1 + in[0]);
                             }});
    part.output("v", formula("g*u^2"));
    part.output("residual", formula("u*(1 + g*u^2) - x"));
  }
  part.require("limit", relation("u*g <= x"));
  model.minimize(formula("sum(part.u^2)"));

  const Probed probed(model);
  for (const double residual : probed.analysis.outputs.list("part.residual")) {
    REQUIRE_THAT(residual, WithinAbs(0, 1e-11));
  }
  CHECK(probed.derivative_error() < 1e-6);
}

TEST_CASE("loops with many dips in their residual converge from a poor start") {
  Model model;
  Subsystem part = model.copies("part", 500);
  part.output("y", formula("index/100*cos(3*y + index) + index/200"), 0);
  part.output("residual", formula("y - index/100*cos(3*y + index) - index/200"));
  const Analysis analysis = analyze(model);
  REQUIRE(analysis.message.empty());
  for (const double residual : analysis.outputs.list("part.residual")) {
    REQUIRE_THAT(residual, WithinAbs(0, 1e-10));
  }
}

TEST_CASE("a loop with no solution is reported with its members") {
  Model model;
  model.subsystem("a").output("y", formula("b.y^2 + 1"), 0);
  model.subsystem("b").output("y", formula("a.y"));
  CHECK_THAT(analyze(model).message,
             contains("the loop through 'a.y' and 'b.y' does not converge"));
}

}  // namespace
}  // namespace corbel::testing
