#include "corbel/nested.hpp"

#include <cmath>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

/// The nearest point to the origin with x + y >= p, and x, y <= 2: its squared distance is p²/2.
Model nearest_point(bool as_maximum) {
  Model child;
  const Expression x = child.variable("x", {-2, 2, 1});
  const Expression y = child.variable("y", {-2, 2, 2});
  child.require("line", x + y >= child.parameter("p", 1));
  if (as_maximum) {
    child.maximize(-x * x - y * y);
  } else {
    child.minimize(x * x + y * y);
  }
  return child;
}

std::string file_that_uses(const std::string& file, const std::string& feed = "p") {
  return "objective = { minimize = 'child.optimum' }\nparameters = { p = 1, q = 1 }\n"
         "[subsystems.child]\ntype = 'optimum'\nfile = '" +
         file + "'\nfeed = ['" + feed + "']\n";
}

}  // namespace

TEST_CASE(
    "a batch of children, by any method, with a parent that steps where they are infeasible") {
  const Method method = GENERATE(Method::dual, Method::interpolation, Method::qp);
  const bool as_maximum = GENERATE(false, true);
  CAPTURE(method, as_maximum);
  const Nested child(nearest_point(as_maximum), {"p"}, {.method = method, .tolerance = 1e-8});
  Model model;
  Subsystem part = model.copies("part", 3);
  const Expression p = part.variable("p", {0.1, 50, 0.5});
  const Expression optimum = part.component({p}, child.component())[0];
  model.minimize(
      sum(part.output("net", (as_maximum ? -optimum : optimum) - 1.3 * part.index() * p)));

  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(-1.69 * 14 / 2, 1e-9));
  CHECK_THAT(child.solve(std::vector{result.variables["part[3].p"]}).variables["x"],
             WithinRel(1.95, 1e-5));

  const Result failed = solve(model, {.start = {{"part[2].p", 5}}});
  CHECK(failed.status == Status::evaluation_failed);
  CHECK_THAT(failed.message, contains("part[2]") && contains("infeasible"));
}

TEST_CASE("a boom with its controller nested, against the same flat and Riccati's gains") {
  const Result nested = solve(load(source_file("examples/nested/boom.toml")));
  REQUIRE(nested.status == Status::optimal);

  Model flat;
  flat.variable("d", {0.01, 0.2, 0.05});
  flat.variable("kp", {1, 1e5, 500});
  flat.variable("kd", {1, 1e3, 50});
  flat.output("mass", formula("2700 * 2 * pi * 0.002 * d"));
  flat.output("k", formula("3 * 7e10 * pi * 0.002 * d^3 / 64"));
  flat.output("m", formula("5 + mass / 4"));
  flat.minimize(
      formula("0.1 * mass + m / (2 * kd) * ((1e4 + kp^2 / 1000) * m / (k + kp) + kd^2 / 1000)"));
  const Result together = solve(flat);
  CHECK_THAT(nested.objective, WithinRel(together.objective, 1e-9));
  CHECK_THAT(nested.variables["diameter"], WithinRel(together.variables["d"], 1e-4));

  const double m = 5 + nested.outputs["mass"] / 4;
  const double k = nested.outputs["stiffness"];
  const double kd = std::sqrt(2 * m * (std::sqrt(k * k + 1e7) - k));
  CHECK_THAT(nested.outputs["control.optimum"], WithinRel(1e-3 * m * kd, 1e-9));
}

TEST_CASE("faulty children are refused before any work") {
  CHECK_THROWS_AS(Nested(nearest_point(false), {"q"}, {}), InputError);
  CHECK_THROWS_WITH(Nested(nearest_point(false), {"p"}, {}).solve({}), contains("got 0"));

  const Scratch folder;
  const auto load_parent = [&](const std::string& text) { load(folder.write("a.toml", text)); };
  folder.write("b.toml", file_that_uses("./a.toml"));
  CHECK_THROWS_WITH(load_parent(file_that_uses("a.toml")), contains("a.toml:5: the model"));
  CHECK_THROWS_WITH(load_parent(file_that_uses("b.toml")), contains("contains itself"));
  CHECK_THROWS_WITH(load_parent(file_that_uses("none.toml")), contains("a.toml:5: cannot read"));
  folder.write("c.toml",
               "objective = { minimize = 'p * x^2' }\nparameters.p = 1\nvariables.x = {}");
  CHECK_THROWS_WITH(load_parent(file_that_uses("c.toml", "q")),
                    contains("a.toml:6") && contains("'q'"));

  for (int k = 0; k < 70; ++k) {
    folder.write(std::to_string(k) + ".toml", file_that_uses(std::to_string(k + 1) + ".toml"));
  }
  CHECK_THROWS_WITH(load(folder / "0.toml"), contains("limit of 64"));
}
