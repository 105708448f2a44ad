#include <algorithm>
#include <cmath>
#include <random>

#include "corbel/quadratic.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

constexpr double inf = std::numeric_limits<double>::infinity();

/// Medjdoub 2012, (2.2.37) to (2.2.40).
QuadraticProgram thesis_program() {
  return {.hessian = {{0, 0, 8}, {1, 0, -4}, {1, 1, 4}},
          .cost = {2, 1, -3, -1},
          .lower = {-2, 0, 2, -3},
          .upper = {2, 4, 5, 6},
          .matrix = {{0, 0, 1}, {0, 1, -4}, {0, 2, 1}, {1, 0, 2}, {1, 1, 1}, {1, 3, 1}},
          .row_lower = {3, 4},
          .row_upper = {3, 4}};
}

struct Planted {
  QuadraticProgram program;
  double minimum = 0;
};

/// A program built around a Kuhn-Tucker point. Small whole numbers make it degenerate, with
/// dependent rows and a singular Hessian; the units are then changed by up to `decades`.
Planted planted_program(unsigned seed, double decades) {
  std::mt19937 random(seed);
  const auto whole = [&](int low, int high) {
    return static_cast<double>(low + static_cast<int>(random() % (high - low + 1)));
  };
  const auto unit = [&] { return std::pow(10, decades * whole(-100, 100) / 100); };
  // Bounds around `value`, and a multiplier that suits them.
  const auto bound = [&](double value, double scale, auto& lowers, auto& uppers) {
    const double side = whole(-1, 2);
    const auto gap = [&] { return whole(0, 1) == 0 ? inf : whole(1, 5); };
    lowers.push_back(scale * (side == -1 || side == 2 ? value : value - gap()));
    uppers.push_back(scale * (side >= 1 ? value : value + gap()));
    return side == 2 ? whole(-2, 2) : side * whole(0, 2);
  };
  const auto n = static_cast<std::size_t>(whole(1, 25));
  Planted planted;
  QuadraticProgram& program = planted.program;
  std::vector<double> x;
  std::vector<double> units;
  for (std::size_t j = 0; j < n; ++j) {
    x.push_back(whole(-3, 3));
    units.push_back(unit());
    program.cost.push_back(-bound(x[j], units[j], program.lower, program.upper));
  }
  const auto sparse_row = [&](double& at_x) {
    std::vector<double> row(n);
    std::generate(row.begin(), row.end(), [&] { return whole(0, 2) == 0 ? whole(-2, 2) : 0; });
    at_x = std::inner_product(row.begin(), row.end(), x.begin(), 0.0);
    return row;
  };
  for (auto i = static_cast<std::size_t>(whole(0, 25)); i > 0; --i) {
    double value = 0;
    const std::vector<double> row = sparse_row(value);
    const double scale = unit();
    const double multiplier = bound(value, scale, program.row_lower, program.row_upper);
    for (std::size_t j = 0; j < n; ++j) {
      program.matrix.push_back({program.row_lower.size() - 1, j, row[j] * scale / units[j]});
      program.cost[j] -= multiplier * row[j];
    }
  }
  for (double rank = whole(0, static_cast<int>(n)); rank > 0; --rank) {
    double value = 0;
    const std::vector<double> row = sparse_row(value);
    planted.minimum += value * value / 2;
    for (std::size_t j = 0; j < n; ++j) {
      program.cost[j] -= value * row[j];
      for (std::size_t k = 0; k <= j && row[j] != 0; ++k) {
        program.hessian.push_back({j, k, row[j] * row[k] / (units[j] * units[k])});
      }
    }
  }
  for (std::size_t j = 0; j < n; ++j) {
    planted.minimum += program.cost[j] * x[j];
    program.cost[j] /= units[j];
  }
  return planted;
}

}  // namespace

TEST_CASE("the 2012 example, step by step") {
  QuadraticOptions options{.start = {0, 0, 3, 4}, .support = {.constraints = {2, 3}}};
  options.max_steps = 0;
  CHECK_THAT(solve(thesis_program(), options).suboptimality, WithinRel(54.0, 1e-12));

  options.max_steps = 1;
  const QuadraticResult first = solve(thesis_program(), options);
  CHECK(first.status == Status::iteration_limit);
  CHECK_THAT(first.suboptimality, WithinRel(232.0 / 81, 1e-12));
  CHECK_THAT(first.x, Catch::Matchers::Approx<double>({-2.0 / 9, 4.0 / 9, 5, 4}));

  for (const QuadraticOptions& start : {QuadraticOptions{}, {.start = first.x}}) {
    const QuadraticResult last = solve(thesis_program(), start);
    CHECK(last.status == Status::optimal);
    CHECK(last.suboptimality == 0);
    CHECK_THAT(last.objective, WithinRel(-18.22, 1e-12));
    CHECK_THAT(last.x, Catch::Matchers::Approx<double>({-0.48, 0.38, 5, 4.58}));
    CHECK_THAT(last.multipliers, Catch::Matchers::Approx<double>({34.0 / 25, 1}));
  }
}

TEST_CASE("epsilon stops at the first plan that beta vouches for") {
  const QuadraticResult result = solve(
      thesis_program(), {.epsilon = 3, .start = {0, 0, 3, 4}, .support = {.constraints = {2, 3}}});
  CHECK(result.status == Status::optimal);
  CHECK(result.steps == 1);
  CHECK(result.objective > -18.22);
}

TEST_CASE("degenerate programs reach their planted minimum, in any units") {
  const double decades = GENERATE(0, 4);
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed, decades);
    const Planted planted = planted_program(seed, decades);
    const QuadraticResult result = solve(planted.program);
    REQUIRE(result.status == Status::optimal);
    REQUIRE_THAT(result.objective, WithinAbs(planted.minimum, 1e-7));

    const QuadraticResult early = solve(planted.program, {.epsilon = 20});
    REQUIRE(early.suboptimality <= 20);
    REQUIRE(early.objective - planted.minimum <= early.suboptimality + 1e-7);
  }
}

TEST_CASE("a warm start saves most of the steps") {
  int cold = 0;
  int warm = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    QuadraticProgram program = planted_program(seed, 0).program;
    const QuadraticResult first = solve(program);
    for (std::size_t j = 0; j < program.cost.size(); ++j) {
      program.hessian.push_back({j, j, 1e-3});
    }
    const QuadraticResult afresh = solve(program);
    const QuadraticResult again = solve(program, {.start = first.x, .support = first.support});
    CHECK_THAT(again.objective, WithinAbs(afresh.objective, 1e-7));
    cold += afresh.steps;
    warm += again.steps;
  }
  CHECK(2 * warm < cold);
}

TEST_CASE("many nearly parallel rows, all broken at the start") {
  // KSIP of the Maros-Meszaros set: a polynomial above the sine, at 201 points.
  QuadraticProgram program;
  for (std::size_t j = 0; j < 20; ++j) {
    program.cost.push_back(1.0 / static_cast<double>(j + 1));
    program.hessian.push_back({j, j, program.cost[j]});
  }
  for (std::size_t i = 0; i <= 200; ++i) {
    const double t = static_cast<double>(i) / 200;
    for (std::size_t j = 0; j < 20; ++j) {
      program.matrix.push_back({i, j, std::pow(t, j)});
    }
    program.row_lower.push_back(std::sin(t));
    program.row_upper.push_back(inf);
  }
  const QuadraticResult result = solve(program);
  CHECK_THAT(result.objective, WithinAbs(0.575798, 1e-5));
}

TEST_CASE("Beale's cycling program") {
  const QuadraticProgram program{.cost = {-0.75, 150, -0.02, 6},
                                 .lower = {0, 0, 0, 0},
                                 .upper = {inf, inf, 1, inf},
                                 .matrix = {{0, 0, 0.25},
                                            {0, 1, -60},
                                            {0, 2, -0.04},
                                            {0, 3, 9},
                                            {1, 0, 0.5},
                                            {1, 1, -90},
                                            {1, 2, -0.02},
                                            {1, 3, 3}},
                                 .row_lower = {-inf, -inf},
                                 .row_upper = {0, 0}};
  CHECK_THAT(solve(program).objective, WithinRel(-0.05, 1e-12));
}

TEST_CASE("an infeasible program names only the rows at fault") {
  const QuadraticProgram program{
      .cost = {1, 1, 1},
      .matrix = {{0, 0, 1}, {0, 1, 1}, {1, 2, 1}, {2, 0, 1}, {3, 1, 1}, {4, 2, 1}, {4, 0, 1}},
      .row_lower = {3, 5, -inf, -inf, 2},
      .row_upper = {inf, 5, 1, 1, inf}};
  const QuadraticResult result = solve(program);
  CHECK(result.status == Status::infeasible);
  CHECK(result.conflict == std::vector<std::size_t>{0, 2, 3});
}

TEST_CASE("a ray is unbounded only if it is flat and endless") {
  QuadraticProgram program{.hessian = {{0, 0, 1}, {1, 0, -1}, {1, 1, 1}}, .cost = {-1, 0}};
  CHECK(solve(program).status == Status::unbounded);
  program.upper = {inf, 1e9};
  CHECK_THAT(solve(program).x[1], WithinRel(1e9, 1e-12));
  program.upper.clear();
  program.hessian.push_back({1, 1, 1e-6});
  CHECK_THAT(solve(program).x[1], WithinRel(1e6, 1e-6));
}

TEST_CASE("non-convex and malformed programs are refused") {
  QuadraticProgram program{.hessian = {{0, 0, 1}, {1, 0, 2}, {1, 1, 1}}, .cost = {0, 0}};
  CHECK_THROWS_WITH(solve(program), contains("convex"));
  program.lower = {-1, 1};
  program.upper = {1, 1};
  CHECK(solve(program).objective == -1);

  CHECK_THROWS_WITH(solve(program, {.start = {1}}), contains("start"));
  CHECK_THROWS_WITH(solve(program, {.support = {.constraints = {2}}}), contains("support"));
  program.lower = {2, 1};
  program.matrix = {{0, 0, 1}};
  CHECK_THROWS_WITH(solve(program), contains("lower <= upper") && contains("matrix"));
}

TEST_CASE("a program can be interrupted") {
  CHECK(solve(thesis_program(), {.should_stop = [] { return true; }}).status ==
        Status::interrupted);
}
