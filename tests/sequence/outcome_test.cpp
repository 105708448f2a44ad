#include <algorithm>
#include <future>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

std::vector<std::string> sorted(std::vector<std::string> names) {
  std::sort(names.begin(), names.end());
  return names;
}

bool same_bits(const Result& a, const Result& b) {
  const auto x = a.variables.numbers();
  const auto y = b.variables.numbers();
  return std::equal(x.begin(), x.end(), y.begin(), y.end()) && a.multipliers == b.multipliers;
}

}  // namespace

TEST_CASE("An infeasible model names the constraints that conflict, and no others") {
  const Method method = GENERATE(Method::automatic, Method::dual, Method::ks);
  INFO(to_string(method));
  SECTION("in the root") {
    const Result result =
        solve(load(source_file("tests/cases/infeasible.toml")), {.method = method});
    CHECK(result.status == Status::infeasible);
    CHECK(sorted(result.conflict) == std::vector<std::string>{"mass", "stress"});
  }
  SECTION("across levels, beside a constraint that is merely active") {
    const double shortfall = GENERATE(0.5, 0.999);
    Model model;
    const auto area = model.variable("area", {0.1, 100, 3});
    const auto other = model.variable("other", {0.1, 100, 3});
    auto tube = model.subsystem("tube");
    const auto d = tube.variable("d", {0.1, 100, 1});
    tube.require("buckling", 16 / (area * d * d) <= 1);
    tube.require("wall", 1 <= area / d <= 1000);
    model.require("budget", area <= shortfall * std::cbrt(16));
    model.require("unrelated", other * other >= 2);
    model.minimize(area + other);
    const Result result = solve(model, {.method = method});
    CHECK(result.status == Status::infeasible);
    CHECK(sorted(result.conflict) ==
          std::vector<std::string>{"budget", "tube.buckling", "tube.wall"});
  }
  SECTION("one that nothing can satisfy") {
    Model model;
    const auto x = model.variable("x", {.start = 3});
    model.require("impossible", (x - 1) * (x - 1) + 2 <= 1);
    model.minimize(x);
    const Result result = solve(model, {.method = method});
    CHECK(result.status == Status::infeasible);
    CHECK(result.conflict == std::vector<std::string>{"impossible"});
  }
}

TEST_CASE("A feasible region far from the start is not taken for a conflict") {
  Model model;
  const auto x = model.variable("x", {.lower = 1e-3, .start = 1});
  const auto y = model.variable("y", {.lower = 1e-3, .start = 1});
  model.require("far", x * y >= 1e12);
  model.minimize(x + 4 * y);
  const Result result = solve(model, {.method = GENERATE(Method::dual, Method::ks)});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(4e6, 2e-6));
}

TEST_CASE("An objective with no floor is unbounded") {
  Model model;
  const auto x = model.variable("x", {.start = 1});
  const auto y = model.variable("y", {.lower = 0, .start = 1});
  model.require("wedge", x <= 2 * y);
  model.maximize(x - y);
  CHECK(solve(model, {.method = GENERATE(Method::dual, Method::ks)}).status == Status::unbounded);
}

TEST_CASE("A constant in the objective does not pass for convergence") {
  Model model;
  const auto x = model.variable("x", {-5, 5, 3});
  const auto y = model.variable("y", {-5, 5, 3});
  model.minimize(GENERATE(0.0, 1e9) + pow(x - 1, 2) + 3 * pow(y + x, 2));
  const Result result = solve(model, {.method = Method::dual});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["x"], WithinAbs(1, 1e-4));
}

TEST_CASE("A start at the optimum, and an objective that is constant, are optimal") {
  Model model;
  const auto x = model.variable("x", {.start = 0.1 + 0.2});
  SECTION("at the optimum, but for rounding") { model.minimize(pow(x - 0.3, 2)); }
  SECTION("constant") {
    model.require("ring", x * x >= 4);
    model.minimize(7);
  }
  CHECK(solve(model, {.method = GENERATE(Method::dual, Method::ks)}).status == Status::optimal);
}

TEST_CASE("A solve that is cut short returns the best point seen") {
  const Model model = load(source_file("examples/three_bar.toml"));
  int polls = 0;
  const Result interrupted = solve(model, {.should_stop = [&] { return ++polls > 1; }});
  const Result limited = solve(model, {.max_iterations = 1});
  CHECK(interrupted.status == Status::interrupted);
  CHECK(limited.status == Status::iteration_limit);
  CHECK(limited.iterations == 1);
  for (const Result& result : {interrupted, limited}) {
    const Analysis again = analyze(model, {.start = result.variables});
    CHECK(again.objective == result.objective);
    CHECK(again.max_violation <= std::max(result.history[0].max_violation, 1e-6));
  }
}

TEST_CASE("Every bad option is reported with its field, value and rule") {
  const Model model = load(source_file("examples/three_bar.toml"));
  CHECK_THROWS_WITH(solve(model, {.tolerance = -1, .ks = {.rho = 0}}),
                    contains("tolerance is -1, but must be above 0") && contains("ks.rho is 0"));
}

TEST_CASE("Any number of threads, and two solves at once, give the same bits") {
  const auto [file, method, count] = GENERATE(table<std::string, Method, double>({
      {"examples/stepped_beam.toml", Method::dual, 9000},
      {"examples/many_trusses.toml", Method::dual, 600},
      {"examples/many_trusses.toml", Method::ks, 2000},
  }));
  const Model model = load(source_file(file));
  Options options{.method = method, .threads = 1, .parameters = {{"N", {count}}}};
  const Result alone = solve(model, options);
  CHECK(alone.status == Status::optimal);
  options.threads = 2;
  auto other = std::async(std::launch::async, [&] { return solve(model, options); });
  CHECK(same_bits(solve(model, options), alone));
  CHECK(same_bits(other.get(), alone));
}
