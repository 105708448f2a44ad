#include <random>

#include "formulas/models.hpp"
#include "model/probing.hpp"

namespace corbel::testing {

TEST_CASE("a table is read along straight lines, whichever way its points run") {
  const Analysis found = analyze(model_from(R"toml(
    parameters = { x = [1, 2, 4], y = [10, 30, 20], z = [[1, 2], [3, 4], [7, 5]] }
    outputs.rising = "interpolate(concat(1, 1.5, 3, 4), x, y)"
    outputs.falling = "interpolate(-3, -x, y)"
    outputs.surface = "interpolate(3, 0.25, x, concat(1, 0), z)"
  )toml"));
  CHECK(found.outputs.list("rising") == Numbers{10, 20, 25, 20});
  CHECK(found.outputs["falling"] == 25);
  CHECK(found.outputs["surface"] == 4.625);
  CHECK(found.notes.empty());
}

TEST_CASE("a spline reproduces any cubic, in one dimension and in two") {
  std::mt19937 random(GENERATE(range(0U, 6U)));
  const auto draw = [&] { return 0.2 + static_cast<double>(random() % 1000) / 1000; };
  const auto cubic = [a = draw(), b = draw()](double x) { return ((a * x - 3) * x + b) * x + 1; };
  Numbers xs{0};
  for (auto count = 3 + random() % 20; count > 0; --count) {
    xs.push_back(xs.back() + draw());
  }
  const Numbers ys{0, 0.5, 2};
  Numbers curve;
  Numbers surface;
  for (const double x : xs) {
    curve.push_back(cubic(x));
    for (const double y : ys) {
      surface.push_back(cubic(x) * (1 + y * y));
    }
  }
  const double at = xs.back() * (draw() - 0.2);
  Model model;
  const Expression x = model.variable("x", {.start = at});
  const Expression y = model.variable("y", {.start = 1.3});
  model.output("curve", spline(x, xs, curve));
  model.minimize(spline(x, y, xs, ys, surface));
  const Probed probed(model);
  CHECK_THAT(probed.analysis.outputs["curve"], WithinAbs(cubic(at), 1e-9));
  CHECK_THAT(probed.analysis.objective, WithinAbs(cubic(at) * 2.69, 1e-9));
  CHECK(probed.derivative_error() < 1e-6);
}

TEST_CASE("a table's values may be variables") {
  Model model;
  const Expression heights = model.variables("height", numbered(20), {.start = ramp(20, 1, 0.3)});
  const Expression x = model.variable("x", {.start = 7.4});
  model.minimize(spline(x, ramp(20, 0, 1), heights * heights) *
                 interpolate(x, ramp(20, 0, 1), heights));
  CHECK(Probed(model).derivative_error() < 1e-6);
}

TEST_CASE("reading outside a table is reported") {
  const std::string function = GENERATE("interpolate", "spline");
  const Analysis found = analyze(model_from("[subsystems.s]\ncount = 5\noutputs.y = '" + function +
                                            "(index, concat(1, 2, 3), concat(2, 4, 6))'"));
  CHECK_THAT(found.outputs["s[5].y"], WithinRel(10, 1e-12));
  REQUIRE(found.notes.size() == 1);
  CHECK_THAT(to_string(found.notes[0]),
             contains(":3: output 's[4].y' reads a table at 4, outside its points from 1 to 3"));
}

TEST_CASE("faulty tables are named") {
  const auto [formula, message] = GENERATE(table<std::string, std::string>({
      {"interpolate(1, concat(1, 2, 2), concat(1, 2, 3))", "point 3 is 2, after 2"},
      {"spline(1, concat(1, 2), concat(1, 2, 3))", "the table has 2 points, but 3 values"},
      {"spline(1, 1, 1)", "two points at least"},
      {"spline(1, concat(0, x), concat(1, 2))",
       "the points of a table may depend on parameters alone"},
      {"interpolate(1, 2)", "interpolate takes (x, xs, values) or"},
  }));
  CHECK_THAT(faults_from("variables.x = {}\noutputs.y = '" + formula + "'"), contains(message));
}

TEST_CASE("a grid is read from a file, in any order and with its units") {
  const Scratch folder;
  const auto file = folder.write("model.toml", R"toml(
    tables.map = { file = "map.csv", grid = ["x", "y"] }
    outputs.p = { formula = "interpolate(0.25 [m], 1.5, map.x, map.y, map.peak_stress)", unit = "MPa" }
  )toml");
  const std::string rows =
      "Y [-];peak stress [kPa];x [mm]\r\n2;4000;500\r\n1;1000,5;0\r\n1;3000;500\r\n";
  folder.write("map.csv", rows + "2;1999,5;0\r\n");
  CHECK_THAT(analyze(load(file)).outputs["p"], WithinRel(2.5, 1e-12));
  folder.write("map.csv", rows);
  CHECK_THAT(faults_of([&] { return load(file); }),
             contains("map.csv: the grid has no row for x = 0, y = 2"));
  folder.write("map.csv", rows + "1;7;0\r\n");
  CHECK_THAT(faults_of([&] { return load(file); }),
             contains("map.csv:5: the grid has a second row"));
}

}  // namespace corbel::testing
