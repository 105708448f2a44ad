#include <cmath>
#include <numbers>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel {
namespace {

using testing::WithinAbs;
using testing::WithinRel;

const Options reduced{.method = Method::reduced_gradient};

TEST_CASE("The multipliers are those of the closed form, also where rows repeat") {
  Model model;
  const Expression x = model.variable("x", {.start = 3.0});
  const Expression y = model.variable("y", {.start = -1.0});
  model.require("disc", x * x + y * y <= 2);
  model.require("far", x <= 10);
  model.minimize(x + y);
  Result result = solve(model, reduced);
  CHECK_THAT(result.multipliers[0], WithinRel(0.5, 1e-5));
  CHECK(result.multipliers[1] == 0);

  Model repeated;
  const Expression a = repeated.variable("a", {.start = 3.0});
  const Expression b = repeated.variable("b", {.start = 5.0});
  repeated.require("once", a + b == 2);
  repeated.require("twice", 2 * a + 2 * b == 4);
  repeated.minimize(a * a + b * b);
  result = solve(repeated, reduced);
  REQUIRE(result.status == Status::optimal);
  CHECK_THAT(result.multipliers[0] + 2 * result.multipliers[1], WithinRel(-2, 1e-5));
}

TEST_CASE("An infeasible model names the constraints that conflict, and no other") {
  const Method method = GENERATE(Method::reduced_gradient, Method::automatic);
  Model model;
  const Expression x = model.variable("x", {.start = 3.0});
  const Expression y = model.variable("y", {.start = 0.0});
  model.require("disc", x * x + y * y <= 1);
  model.require("harmless", x - y <= 5);
  model.require("line", x + y == 3);
  model.minimize(x);
  const Result result = solve(model, {.method = method});
  CHECK(result.status == Status::infeasible);
  CHECK(result.conflict == std::vector<std::string>{"disc", "line"});
}

TEST_CASE("A constraint that only suffers from a conflict is not named") {
  Model model;
  const Expression x = model.variable("x", {0.0, 5.0, 1.0});
  const Expression y = model.variable("y", {0.0, 5.0, 1.0});
  model.require("bystander", x * x + y * y <= 4);
  model.require("beyond_bounds", x + y >= 11);
  model.minimize(x);
  CHECK(solve(model, reduced).conflict == std::vector<std::string>{"beyond_bounds"});
}

TEST_CASE("Auto hands over to it when the convex sequence stalls in a narrow valley") {
  Model model;
  const Expression x = model.variable("x", {.lower = 0.1, .start = 3.0});
  const Expression y = model.variable("y", {.lower = 0.1, .start = 2.0});
  model.require("far", x + y <= 100);
  // A component has no second derivatives, so Newton's method cannot take over.
  const Component same{.outputs = {{"same"}},
                       .values = [](auto in, auto out) { out[0] = in[0]; },
                       .jacobian = [](auto, auto out) { out[0] = 1; }};
  model.minimize(1e6 * pow(model.component({y}, same)[0] - x * x, 2) + pow(1 - x, 2) + 1);
  const Result result = solve(model);
  CHECK(result.history.front().method == Method::dual);
  CHECK(result.method == Method::reduced_gradient);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["x"], WithinAbs(1, 1e-2));
}

TEST_CASE("An objective that falls without end along a constraint is unbounded") {
  Model model;
  const Expression x = model.variable("x", {.start = 1.0});
  const Expression y = model.variable("y", {.start = 1.0});
  model.require("line", x == 2 * y);
  model.maximize(x + y);
  CHECK(solve(model, reduced).status == Status::unbounded);
}

TEST_CASE("It steps back from points without a value, and fails only if the start has none") {
  Model model;
  const Expression x = model.variable("x", {.start = 50.0});
  model.minimize(x - log(x - 20) / 100);
  const Result result = solve(model, reduced);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["x"], WithinAbs(20.01, 1e-6));
  CHECK(solve(model, {.method = Method::reduced_gradient, .start = {{"x", 1}}}).status ==
        Status::evaluation_failed);
}

TEST_CASE("An optimum at the origin, where every scale vanishes, is recognized") {
  Model model;
  const Expression x = model.variable("x", {.start = 1.0});
  const Expression y = model.variable("y", {.start = 2.0});
  model.minimize(x * x + y * y);
  const Result result = solve(model, reduced);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective < 1e-12);
}

TEST_CASE("A variable that starts at 0 is not overlooked beside one that is far more sensitive") {
  Model model;
  const Expression pressure = model.variable("pressure", {.start = 0.0});
  const Expression gap = model.variable("gap", {.start = 0.0});
  model.minimize(pow(pressure / 1e5 - 1, 2) + pow(gap / 1e-4 - 1, 2));
  CHECK_THAT(solve(model, reduced).variables["pressure"], WithinRel(1e5, 1e-2));
}

// Beale's linear program, on which the simplex method with the textbook rules cycles for ever.
TEST_CASE("A degenerate vertex does not hold it") {
  Model model;
  const Expression x = model.variables("x", {"1", "2", "3", "4"}, {.lower = 0.0, .start = 0.0});
  const auto times_x = [&](std::vector<double> row) { return sum(std::move(row) * x); };
  model.require("first", (times_x({0.25, -8, -1, 9}) <= 0.0).relative_to(1));
  model.require("second", (times_x({0.5, -12, -0.5, 3}) <= 0.0).relative_to(1));
  model.require("third", times_x({0, 0, 1, 0}) <= 1);
  model.minimize(times_x({-0.75, 20, -0.5, 6}));
  const Result result = solve(model, reduced);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinAbs(-1.25, 1e-9));
}

/// The largest area within edges of length 1, from a flat ellipse. It is free to slide and turn.
Model polygon(int corners) {
  Subsystem::Labels labels;
  std::vector<double> x0;
  std::vector<double> y0;
  std::vector<std::size_t> next;
  for (int k = 0; k < corners; ++k) {
    labels.push_back(std::to_string(k));
    x0.push_back(5 * std::cos(2 * std::numbers::pi * k / corners));
    y0.push_back(std::sin(2 * std::numbers::pi * k / corners));
    next.push_back((k + 1) % corners);
  }
  Model model;
  const Expression x = model.variables("x", labels, {.start = x0});
  const Expression y = model.variables("y", labels, {.start = y0});
  model.require("edge", pow(take(x, next) - x, 2) + pow(take(y, next) - y, 2) == 1);
  model.maximize(sum(x * take(y, next) - y * take(x, next)) / 2);
  return model;
}

TEST_CASE("The largest polygon with 40 edges of length 1 is the regular one") {
  const Result result = solve(polygon(40), reduced);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(10 / std::tan(std::numbers::pi / 40), 1e-6));
}

TEST_CASE("It stops when asked, within a major iteration") {
  int polls = 0;
  const Result result = solve(polygon(40), {.method = Method::reduced_gradient,
                                            .should_stop = [&] { return ++polls > 5; }});
  CHECK(result.status == Status::interrupted);
  CHECK(result.analyses < 30);
}

TEST_CASE("It sizes the three-bar truss, which auto leaves to the convex sequence") {
  const Model model = load(testing::source_file("examples/three_bar.toml"));
  CHECK_THAT(solve(model, reduced).objective, WithinRel(4.625282974e-3, 1e-6));
  CHECK(solve(model, Options{}).method == Method::dual);
}

}  // namespace
}  // namespace corbel
