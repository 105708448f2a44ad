#include <cmath>
#include <map>
#include <numbers>
#include <random>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

/// From the four active constraints: buckling and crippling in the third and the middle bar.
constexpr double three_bar_volume = 4.625282974e-3;

/// The three-bar truss, with a metre and a newton worth `m` and `N` of the model's units.
Model three_bar_in(double m, double N) {
  constexpr double pi = std::numbers::pi;
  const double E = 2.2e11 * N / (m * m);
  const Expression P1 = std::vector{2e5 * N, 0.0};
  const Expression P2 = std::vector{2e5 * N, 3e5 * N};
  Model model;
  const auto A1 = model.variable("A1", {1e-6 * m * m, 0.1 * m * m, 1e-3 * m * m});
  const auto A2 = model.variable("A2", {1e-6 * m * m, 0.1 * m * m, 1e-3 * m * m});
  const auto across = P1 / (std::sqrt(3) * A1);
  const auto along = P2 / (A1 + 4 * A2);
  const auto add_tube = [&](const char* name, const Expression& A, double L,
                            const Expression& stress) {
    auto tube = model.subsystem(name);
    const auto d = tube.variable("d", {1e-3 * m, m, 0.1 * m});
    const auto t = A / (pi * d);
    tube.require("strength", -E / 220 <= stress <= E / 220);
    tube.require("buckling", -stress <= pi * pi * E * d * d / (8 * L * L));
    tube.require("crippling", -stress <= 0.2 * E * t / d);
    tube.require("wall", 1e-3 * m <= t <= 0.2 * d);
  };
  add_tube("outer", A1, 4 * m, concat({across - along, -across - along}));
  add_tube("middle", A2, 2 * m, -4 * along);
  model.minimize(8 * m * A1 + 2 * m * A2);
  return model;
}

}  // namespace

TEST_CASE("Both methods reach the published optima") {
  const std::map<std::string, double> optima{
      {"examples/three_bar.toml", three_bar_volume},
      {"examples/stepped_beam.toml", 65419.659},
      {"examples/sellar.toml", 3.183393952},
      {"tests/cases/five_segments.toml", 1.339956361},
      {"tests/cases/two_bar.toml", 1.508652417},
      {"tests/cases/kim.toml", 17.58871191},
      {"tests/cases/shared_joint.toml", 32.25858723},  // By SciPy's SLSQP.
      {"tests/cases/any_sign.toml", 1},
      {"tests/cases/undefined_region.toml", 1.75 + std::log(2)},
  };
  const Method method = GENERATE(Method::dual, Method::ks);
  for (const auto& [file, optimum] : optima) {
    INFO(file << " by " << to_string(method));
    const Result result = solve(load(source_file(file)), {.method = method});
    CHECK(result.status == Status::optimal);
    CHECK(result.method == method);
    CHECK_THAT(result.objective, WithinRel(optimum, 2e-6));
  }
}

TEST_CASE("Both methods find the multipliers that the 1987 thesis prints, in fewer analyses") {
  const std::map<std::string, std::map<std::string, double>> printed{
      {"res1", {{"h1", 13.9999}, {"h2", 4.99996}, {"local.g", 0}}},
      {"res2", {{"local.g", 0}}},
      {"res18", {{"h", 0.199955}, {"local.g", 0}}},
      {"res19", {{"h", 1207.04}, {"local.g", 1076.31}}},
      {"res22", {{"h", 0.666667}, {"local.g", 0.666667}}},
      {"res34", {{"local.g1", 0.434298}, {"local.g2", 0.0434294}}},
      {"res37", {{"h", 0}, {"local.g", 144.400}}},
      {"reciprocal", {{"h", 0}, {"local.g", 0}}},
  };
  const Method method = GENERATE(Method::dual, Method::ks);
  int analyses = 0;
  for (const auto& [name, multipliers] : printed) {
    const Result result =
        solve(load(source_file("tests/cases/thesis/" + name + ".toml")), {.method = method});
    INFO(name << " by " << to_string(method));
    REQUIRE(result.status == Status::optimal);
    analyses += result.analyses;
    for (const auto& [path, multiplier] : multipliers) {
      INFO(path);
      CHECK_THAT(result.multipliers[result.constraints.find(path).value()],
                 WithinRel(multiplier, 1e-3));
    }
  }
  CHECK(analyses <= 64 + 8);
}

TEST_CASE("The three-bar optimum is found from 100 random starts") {
  const Model model = load(source_file("examples/three_bar.toml"));
  std::mt19937 engine(1987);
  const auto log_uniform = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution(0.0, 1.0)(engine));
  };
  for (int trial = 0; trial < 100; ++trial) {
    const Values start{{"A1", log_uniform(1e-6, 0.1)},
                       {"A2", log_uniform(1e-6, 0.1)},
                       {"outer.d", log_uniform(1e-3, 1)},
                       {"middle.d", log_uniform(1e-3, 1)}};
    for (const Method method : {Method::dual, Method::ks}) {
      INFO("start " << trial << " by " << to_string(method));
      const Result result = solve(model, {.method = method, .start = start});
      CHECK(result.status == Status::optimal);
      CHECK_THAT(result.objective, WithinRel(three_bar_volume, 2e-6));
    }
  }
}

TEST_CASE("Other units give the same design in the same number of analyses") {
  const Method method = GENERATE(Method::dual, Method::ks);
  const int analyses = solve(three_bar_in(1, 1), {.method = method}).analyses;
  for (const auto& [m, N] : {std::pair{1e3, 1.0}, {39.37, 0.2248}, {1e-3, 1e-9}, {1e6, 1e5}}) {
    const Result result = solve(three_bar_in(m, N), {.method = method});
    CHECK(result.status == Status::optimal);
    CHECK(result.analyses == analyses);
    CHECK_THAT(result.objective / (m * m * m), WithinRel(three_bar_volume, 1e-6));
    CHECK_THAT(result.variables["outer.d"] / m, WithinRel(0.1413434, 1e-5));
  }
}

TEST_CASE(
    "Convex linearization as printed solves the three-bar truss, and oscillates on five segments") {
  const Options printed{
      .method = Method::dual, .max_iterations = 60, .sequence = {.printed = true}};
  const Result truss = solve(load(source_file("examples/three_bar.toml")), printed);
  CHECK(truss.status == Status::optimal);
  CHECK_THAT(truss.objective, WithinRel(three_bar_volume, 1e-6));

  const Result beam = solve(load(source_file("tests/cases/five_segments.toml")), printed);
  CHECK(beam.status == Status::iteration_limit);
  CHECK(beam.history.back().step > 0.1);
}

TEST_CASE(
    "KS decomposition as printed ends too heavy, by less as rho grows, and is not called optimal") {
  const Model model = load(source_file("examples/three_bar.toml"));
  const auto excess = [&](double rho) {
    const Result result = solve(model, {.method = Method::ks, .ks = {.printed = true, .rho = rho}});
    CHECK(result.status == Status::stalled);
    CHECK(result.max_violation <= 1e-6);
    return result.objective / three_bar_volume - 1;
  };
  // Two rows are active in each tube, so KS exceeds their maximum by up to ln(2)/rho.
  for (const double rho : {50.0, 2500.0}) {
    const double margin = std::log(2) / rho;
    CHECK_THAT(excess(rho), WithinAbs(0.8 * margin, 0.4 * margin));
  }
}

TEST_CASE("The reduced gradient method can solve the parent's problem in KS decomposition") {
  const Model model = load(source_file("examples/three_bar.toml"));
  const Result result =
      solve(model, {.method = Method::ks, .ks = {.parent = Method::reduced_gradient}});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(three_bar_volume, 1e-6));
}

TEST_CASE("The dual method does not jam among thousands of rows that are nearly active") {
  const Result result = solve(load(source_file("examples/many_trusses.toml")),
                              {.method = Method::dual, .parameters = {{"N", {1500}}}});
  CHECK(result.status == Status::optimal);
  for (const Iteration& iteration : result.history) {
    CHECK(iteration.inner_steps < 80);
  }
}
