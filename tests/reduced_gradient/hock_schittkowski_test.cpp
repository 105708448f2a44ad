// Problems, starts and optima from W. Hock and K. Schittkowski, "Test Examples for Nonlinear
// Programming Codes", Springer 1981.

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

#include "corbel/corbel.hpp"
#include "support/testing.hpp"

namespace corbel {
namespace {

using testing::WithinAbs;
using Point = const std::vector<Expression>&;

struct Example {
  int number;
  double optimum;
  std::vector<double> start;
  std::function<Expression(Point)> objective;
  std::function<std::vector<Relation>(Point)> constraints;
  /// For the first variables, or all.
  std::vector<double> lower{};
  std::vector<double> upper{};
};

Expression square(const Expression& a) { return a * a; }

using Rows = std::vector<Relation>;

const std::vector<Example> examples{
    {6,
     0,
     {-1.2, 1},
     [](Point x) { return square(1 - x[0]); },
     [](Point x) { return Rows{x[1] == x[0] * x[0]}; }},
    // The optimum is a cusp, and has no multipliers.
    {13,
     1,
     {0, 0},
     [](Point x) { return square(x[0] - 2) + square(x[1]); },
     [](Point x) { return Rows{(pow(1 - x[0], 3) >= x[1]).relative_to(1)}; },
     {0, 0}},
    // The start lies on a plane of symmetry that holds a saddle.
    {33,
     std::sqrt(2) - 6,
     {0, 0, 3},
     [](Point x) { return (x[0] - 1) * (x[0] - 2) * (x[0] - 3) + x[2]; },
     [](Point x) {
       const Expression radial = square(x[0]) + square(x[1]);
       return Rows{square(x[2]) >= radial, radial + square(x[2]) >= 4, x[2] <= 5};
     },
     {0, 0, 0}},
    {38,
     0,
     {-3, -1, -3, -1},
     [](Point x) {
       return 100 * square(x[1] - x[0] * x[0]) + square(1 - x[0]) +
              90 * square(x[3] - x[2] * x[2]) + square(1 - x[2]) +
              10.1 * (square(x[1] - 1) + square(x[3] - 1)) + 19.8 * (x[1] - 1) * (x[3] - 1);
     },
     [](Point) { return Rows{}; },
     {-10, -10, -10, -10},
     {10, 10, 10, 10}},
    {40,
     -0.25,
     {0.8, 0.8, 0.8, 0.8},
     [](Point x) { return -x[0] * x[1] * x[2] * x[3]; },
     [](Point x) {
       return Rows{pow(x[0], 3) + square(x[1]) == 1, square(x[0]) * x[3] == x[2],
                   square(x[3]) == x[1]};
     }},
    // The Jacobian has rank 1 at the start, and the linearization no solution.
    {61,
     -143.6461422,
     {0, 0, 0},
     [](Point x) {
       return 4 * square(x[0]) + 2 * square(x[1]) + 2 * square(x[2]) - 33 * x[0] + 16 * x[1] -
              24 * x[2];
     },
     [](Point x) {
       return Rows{3 * x[0] - 2 * square(x[1]) == 7, 4 * x[0] - square(x[2]) == 11};
     }},
    {71,
     17.0140173,
     {1, 5, 5, 1},
     [](Point x) { return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; },
     [](Point x) {
       return Rows{x[0] * x[1] * x[2] * x[3] >= 25, sum(square(concat(x))) == 40};
     },
     {1, 1, 1, 1},
     {5, 5, 5, 5}},
    {74,
     5126.4981,
     {0, 0, 0, 0},
     [](Point x) { return 3 * x[0] + 1e-6 * pow(x[0], 3) + 2 * x[1] + 2e-6 / 3 * pow(x[1], 3); },
     [](Point x) {
       const auto flow = [](const Expression& angle) { return 1000 * sin(angle - 0.25); };
       return Rows{-0.55 <= x[3] - x[2] <= 0.55, flow(-x[2]) + flow(-x[3]) + 894.8 == x[0],
                   flow(x[2]) + flow(x[2] - x[3]) + 894.8 == x[1],
                   flow(x[3]) + flow(x[3] - x[2]) == -1294.8};
     },
     {0, 0, -0.55, -0.55},
     {1200, 1200, 0.55, 0.55}},
    {100,
     680.6300573,
     {1, 2, 0, 4, 0, 1, 1},
     [](Point x) {
       return square(x[0] - 10) + 5 * square(x[1] - 12) + pow(x[2], 4) + 3 * square(x[3] - 11) +
              10 * pow(x[4], 6) + 7 * square(x[5]) + pow(x[6], 4) - 4 * x[5] * x[6] - 10 * x[5] -
              8 * x[6];
     },
     [](Point x) {
       return Rows{2 * square(x[0]) + 3 * pow(x[1], 4) + x[2] + 4 * square(x[3]) + 5 * x[4] <= 127,
                   7 * x[0] + 3 * x[1] + 10 * square(x[2]) + x[3] - x[4] <= 282,
                   23 * x[0] + square(x[1]) + 6 * square(x[5]) - 8 * x[6] <= 196,
                   4 * square(x[0]) + square(x[1]) + 2 * square(x[2]) + 5 * x[5] <=
                       3 * x[0] * x[1] + 11 * x[6]};
     }},
};

/// With each variable counted in a unit of its own, or else in 1.
Model model_of(const Example& example, const std::vector<double>& units = {}) {
  Model model;
  std::vector<Expression> x;
  for (std::size_t i = 0; i < example.start.size(); ++i) {
    const double unit = units.empty() ? 1 : units[i];
    Range range{.start = example.start[i] / unit};
    if (i < example.lower.size()) {
      range.lower = example.lower[i] / unit;
    }
    if (i < example.upper.size()) {
      range.upper = example.upper[i] / unit;
    }
    x.push_back(unit * model.variable("x" + std::to_string(i + 1), range));
  }
  int rows = 0;
  for (const Relation& relation : example.constraints(x)) {
    model.require("c" + std::to_string(++rows), relation);
  }
  model.minimize(example.objective(x));
  return model;
}

const Example& example_number(int number) {
  return *std::find_if(examples.begin(), examples.end(),
                       [&](const Example& example) { return example.number == number; });
}

void check_optimum(const Example& example, const Result& result) {
  const double tolerance = example.number == 13 ? 1e-3 : 1e-6;
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective,
             WithinAbs(example.optimum, tolerance * std::max(1.0, std::abs(example.optimum))));
}

TEST_CASE("Both line searches reach the published optima") {
  using Search = ReducedGradientOptions::Search;
  for (const Example& example : examples) {
    for (const Search search : {Search::interpolating, Search::golden_section}) {
      CAPTURE(example.number, search);
      check_optimum(example, solve(model_of(example), {.method = Method::reduced_gradient,
                                                       .reduced_gradient = {search}}));
    }
  }
}

TEST_CASE("Auto solves models with equalities or variables of any sign") {
  for (const Example& example : examples) {
    CAPTURE(example.number);
    const Result result = solve(model_of(example));
    check_optimum(example, result);
  }
}

TEST_CASE("The optimum does not depend on the variables' units") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> exponent(-5, 5);
  for (const int number : {6, 38, 40, 71, 74}) {
    const Example& example = example_number(number);
    for (int trial = 0; trial < 10; ++trial) {
      std::vector<double> units(example.start.size());
      std::generate(units.begin(), units.end(), [&] { return std::pow(10, exponent(random)); });
      CAPTURE(number, units);
      check_optimum(example, solve(model_of(example, units), {.method = Method::reduced_gradient}));
    }
  }
}

TEST_CASE("Each difference scheme solves problem 71 as a black box, to its own order") {
  using Scheme = DifferenceOptions::Scheme;
  Model model;
  const Expression x = model.variables("x", {"1", "2", "3", "4"},
                                       {1.0, 5.0, Expression(std::vector<double>{1, 5, 5, 1})});
  const auto values = [](Component::Inputs v, std::span<double> out) {
    out[0] = v[0] * v[3] * (v[0] + v[1] + v[2]) + v[2];
    out[1] = v[0] * v[1] * v[2] * v[3];
    out[2] = v[0] * v[0] + v[1] * v[1] + v[2] * v[2] + v[3] * v[3];
  };
  const auto out = model.component({x}, Component{{{"f"}, {"product"}, {"squares"}}, values});
  model.require("large", out[1] >= 25);
  model.require("sphere", out[2] == 40);
  model.minimize(out[0]);
  const auto error_of_x2 = [&](Scheme scheme, double step) {
    const Result result =
        solve(model, {.method = Method::reduced_gradient, .differences = {scheme, step}});
    return std::abs(result.variables["x[2]"] - 4.7429996);
  };
  for (const Scheme scheme :
       {Scheme::forward, Scheme::forward_relative, Scheme::central, Scheme::central_relative}) {
    CHECK(error_of_x2(scheme, 0) < 1e-4);
  }
  // Central differences are exact for these functions, however long the step.
  CHECK(error_of_x2(Scheme::central, 0.1) < 1e-4);
  CHECK(error_of_x2(Scheme::forward, 0.1) > 1e-4);
}

}  // namespace
}  // namespace corbel
