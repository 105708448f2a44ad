#include <cmath>
#include <random>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

using Variant = InterpolationOptions::Variant;
using Numbers = std::span<const double>;

Options by_interpolation(Variant variant = InterpolationOptions().variant) {
  return {.method = Method::interpolation, .interpolation = {variant}};
}

/// Minimizes a function whose derivatives must never be asked for.
Model black_box(const std::function<double(Numbers)>& function, const std::vector<double>& start,
                Range range = {}) {
  Model model;
  Model::Labels labels;
  for (std::size_t k = 1; k <= start.size(); ++k) {
    labels.push_back(std::to_string(k));
  }
  range.start = start;
  const Component box{
      .outputs = {{"f"}},
      .values = [function](Numbers x, std::span<double> f) { f[0] = function(x); },
      .jacobian = [](Numbers, std::span<double>) { throw std::logic_error("no derivatives"); }};
  model.minimize(model.component({model.variables("x", labels, range)}, box)[0]);
  return model;
}

double watson(Numbers x) {
  double total = x[0] * x[0];
  for (int i = 0; i < 30; ++i) {
    double value = 0;
    double slope = 0;
    for (std::size_t j = x.size(); j-- > 0;) {
      slope = slope * i / 29 + value;
      value = value * i / 29 + x[j];
    }
    total += std::pow(slope - value * value - 1, 2);
  }
  return total;
}

double rosenbrock(Numbers x) {
  return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
}

}  // namespace

TEST_CASE("the 1973 functions without constraints") {
  const Variant variant = GENERATE(Variant::full, Variant::partial, Variant::mixed);
  CAPTURE(variant);
  SECTION("from a singular Hessian") {
    const auto quartic = [](Numbers x) {
      return std::pow(x[0], 4) / 12 + x[0] * x[0] / 2 + x[1] * x[1] / 2 + x[1] + x[0] * x[1];
    };
    const Result result = solve(black_box(quartic, {0, -2}), by_interpolation(variant));
    CHECK(result.status == Status::optimal);
    CHECK_THAT(result.objective, WithinAbs(-1.581687178, 1e-9));
    CHECK_THAT(result.variables["x[1]"], WithinAbs(1.4422496, 1e-5));
    CHECK_THAT(result.variables["x[2]"], WithinAbs(-2.4422496, 1e-5));
  }
  SECTION("the second function, which ends in -1") {
    const auto bowl = [](Numbers x) {
      return x[0] * x[0] + x[0] * x[1] + x[1] * x[1] + std::exp(x[0] * x[0] + x[1] * x[1]) - 1;
    };
    const Result near = solve(black_box(bowl, {0.5, 0.5}), by_interpolation(variant));
    CHECK_THAT(near.history[0].objective, WithinAbs(1.399, 5e-4));
    for (const Result& result : {near, solve(black_box(bowl, {2, 3}), by_interpolation(variant))}) {
      CHECK(result.status == Status::optimal);
      CHECK_THAT(result.objective, WithinAbs(0, 1e-12));
    }
  }
  SECTION("Watson's, in fewer steps than the thesis's best") {
    const Result first =
        solve(black_box(watson, {0.1, 1.5, 0, 1.5, -1, 0.5}), by_interpolation(variant));
    CHECK_THAT(first.history[0].objective, WithinAbs(35.19485, 5e-6));
    const Result second =
        solve(black_box(watson, {0.5, 1, 0, 1, -1.3, 1}), by_interpolation(variant));
    for (const Result& result : {first, second}) {
      CHECK(result.status == Status::optimal);
      CHECK_THAT(result.objective, WithinAbs(2.28767005e-3, 1e-11));
      CHECK(result.iterations < 34);
    }
  }
}

TEST_CASE("the 1973 problem with five constraints") {
  const Variant variant = GENERATE(Variant::full, Variant::partial, Variant::mixed);
  const double first_two = GENERATE(0.5, 1.0);
  Model model;
  for (const std::string name : {"a", "b", "c", "d", "e"}) {
    model.variable(name, {.start = name < "c" ? first_two : 0.5});
  }
  model.maximize(formula("-a^2 - 10*b^2 - c^2 - exp(b*c) - 100*d^2 + e - exp(e) + 2"));
  model.require("phi1", relation("a + b + c - d*exp(e) >= 0").relative_to(1));
  model.require("phi2", relation("c + d >= 0").relative_to(1));
  model.require("phi3", relation("a - b^2 >= 0").relative_to(1));
  model.require("phi4", relation("a^2 + b^2 + c^2 + d^2 + e^2 <= 10"));
  model.require("phi5", relation("e <= 3"));
  const Result result = solve(model, by_interpolation(variant));
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinAbs(0, 1e-10));
  if (first_two == 0.5) {
    CHECK_THAT(result.history[0].objective, WithinAbs(-28.43275, 5e-6));
  }
}

TEST_CASE("the variants differ in what they do with a concave variable") {
  const auto saddle = [](Numbers x) {
    return std::pow(x[0] - 2, 2) + 0.01 * std::cos(x[1]) + 100 * std::pow(x[0] - x[2], 2);
  };
  const auto first_move = [&](Variant variant) {
    Options options = by_interpolation(variant);
    CHECK_THAT(solve(black_box(saddle, {1.5, 1, 1.6}), options).objective, WithinAbs(-0.01, 1e-10));
    options.max_iterations = 1;
    return solve(black_box(saddle, {1.5, 1, 1.6}), options).variables["x[2]"] - 1;
  };
  CHECK_THAT(first_move(Variant::partial), WithinAbs(0, 1e-6));
  CHECK(first_move(Variant::mixed) > 0.1);
}

TEST_CASE("structures from infeasible starts, with the same bits on any threads") {
  const auto [file, optimum] = GENERATE(table<std::string, double>(
      {{"examples/three_bar.toml", 4.625282974e-3}, {"examples/sellar.toml", 3.183393952}}));
  const Model model = load(source_file(file));
  Options options = by_interpolation();
  options.threads = 1;
  const Result result = solve(model, options);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(optimum, 2e-6));
  options.threads = 3;
  CHECK(solve(model, options).objective == result.objective);
}

TEST_CASE("a curved equality and its multiplier") {
  Model model;
  const Expression x = model.variable("x", {.start = 0.1});
  const Expression y = model.variable("y", {.start = 3});
  model.minimize(3 * x + 4 * y);
  model.require("circle", x * x + y * y == 1);
  const Result result = solve(model, by_interpolation());
  CHECK_THAT(result.objective, WithinRel(-5.0, 1e-6));
  CHECK_THAT(result.multipliers[0], WithinRel(2.5, 1e-5));
}

TEST_CASE("a saddle of the violation is not taken for infeasibility") {
  Model model;
  const Expression x = model.variable("x", {.start = 0});
  const Expression y = model.variable("y", {.start = 0});
  model.minimize(x * x + y * y);
  model.require("hyperbola", x * y >= 1);
  CHECK_THAT(solve(model, by_interpolation()).objective, WithinRel(2.0, 1e-6));
}

TEST_CASE("one step meets many bounds, and no point lies outside them") {
  const auto chain = [](Numbers x) {
    double total = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
      if (x[k] < 0.5 || x[k] > 1.5) {
        throw Abort{};
      }
      total += std::pow(x[k] - (k % 2 == 0 ? 9 : -9), 2) + x[k] * x[(k + 1) % x.size()];
    }
    return total;
  };
  const Result result =
      solve(black_box(chain, std::vector<double>(12, 1), {0.5, 1.5}), by_interpolation());
  CHECK(result.status == Status::optimal);
  CHECK(result.iterations == 1);
  CHECK(result.objective == 6 * (7.5 * 7.5 + 9.5 * 9.5) + 12 * 0.75);
}

TEST_CASE("the stencil and the steps back away from where there is no value") {
  const auto wall = [](Numbers x) { return x[0] - std::log(x[0] - 1) / 1000 + x[1] * x[1]; };
  const Result result = solve(black_box(wall, {GENERATE(1.0001, 5.0), 1}), by_interpolation());
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["x[1]"], WithinAbs(1.001, 1e-7));
  CHECK(solve(black_box(wall, {0.5, 1}), by_interpolation()).status == Status::evaluation_failed);
}

TEST_CASE("an optimum is claimed only where the true gradient vanishes") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> anywhere(-3, 3);
  for (int trial = 0; trial < 20; ++trial) {
    const Result result =
        solve(black_box(rosenbrock, {anywhere(random), anywhere(random)}), by_interpolation());
    CHECK(result.status == Status::optimal);
    CHECK(result.objective < 1e-10);
  }
  CHECK(solve(black_box(rosenbrock, {1, 1}), by_interpolation()).status == Status::optimal);

  const auto printed = [](Numbers x) {
    return std::round(1e6 * (std::exp(x[0]) - 2 * x[0] + std::cosh(x[0] - x[1]))) / 1e6;
  };
  Options options = by_interpolation();
  options.tolerance = 1e-3;
  const Result rough = solve(black_box(printed, {2, 2}), options);
  CHECK(rough.status == Status::optimal);
  CHECK_THAT(rough.variables["x[2]"], WithinAbs(std::log(2), 5e-3));
}

TEST_CASE("infeasible, unbounded, fixed and oversized models") {
  const Result torn = solve(load(source_file("tests/cases/infeasible.toml")), by_interpolation());
  CHECK(torn.status == Status::infeasible);
  CHECK_THAT(torn.conflict, Catch::Matchers::UnorderedEquals<std::string>({"mass", "stress"}));

  const auto slope = [](Numbers x) { return x[0]; };
  CHECK(solve(black_box(slope, {1}), by_interpolation()).status == Status::unbounded);
  CHECK(solve(black_box(slope, {1}, {1, 1}), by_interpolation()).status == Status::optimal);
  CHECK_THROWS_WITH(solve(black_box(slope, std::vector<double>(201)), by_interpolation()),
                    contains("at most 200"));
}
