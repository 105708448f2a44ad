// Redundant trusses with a group for each member, whose Jacobian is not formed.

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "driver/routes.hpp"
#include "model/instance.hpp"
#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

using corbel::detail::Route;

/// A jittered girder of crossed bays, pinned at both ends.
TrussLayout lattice(unsigned seed, int bays, int levels, int cases) {
  std::mt19937 random(seed);
  const auto draw = [&] { return static_cast<double>(random() % 1000) / 500 - 1; };
  const auto id = [](int i, int j) { return fmt::format("{}-{}", i, j); };
  TrussLayout layout;
  for (int i = 0; i <= bays; ++i) {
    for (int j = 0; j < levels; ++j) {
      const bool is_end = i % bays == 0;
      layout.nodes.push_back(
          {id(i, j), {2 * i + 0.4 * draw(), 2 * j + 0.4 * draw()}, is_end ? "xy" : ""});
      for (const auto& [a, b] : {std::pair(i - 1, j), {i, j - 1}, {i - 1, j - 1}, {i - 1, j + 1}}) {
        if (a >= 0 && b >= 0 && b < levels && !(is_end && a == i)) {
          layout.members.push_back({std::to_string(layout.members.size()), id(a, b), id(i, j)});
        }
      }
      for (int c = 0; c < cases && !is_end; ++c) {
        if (random() % 4 == 0 || (i == 1 && j == 0)) {
          layout.loads.push_back(
              {"case" + std::to_string(c), id(i, j), {5e4 * draw(), 5e4 * (draw() - 1)}});
        }
      }
    }
  }
  return layout;
}

TrussDesign steel() {
  return {.modulus = 2.1e11,
          .density = 7850,
          .area = {2e-5, 0.2, 2e-3},
          .tension_limit = 2.35e8,
          .compression_limit = 2e8};
}

Result optimum_by(const Model& model, const Options& options) {
  Result result = solve(model, options);
  INFO(to_string(options.method) << ": " << result.message);
  CHECK(to_string(result.status) == "optimal");
  return result;
}

/// Under one load and a limit on the work that it does, the least volume has a dual bound: for any
/// displacement u with strains e, V >= (fᵀu)² / (limit · E · max e²). It is tight at the optimum.
/// A bar that has vanished may keep a little too much strain, so the best of the bounds counts.
TEST_CASE("every method reaches the duality bound of a stiffest truss") {
  TrussLayout layout = lattice(1, 19, 4, 0);
  REQUIRE(layout.members.size() > 200);
  layout.loads = {{"point", "9-3", {0, -1e5}}};
  const TrussDesign design{
      .modulus = 2.1e11,
      .density = 1,
      .area = {1e-8, 1, 1e-3},
      .displacement_limits = {{.limit = 0.01, .directions = "y", .nodes = {"9-3"}}}};
  const Model model = truss_model(layout, design);
  double bound = 0;
  std::vector<double> volumes;
  for (const Method method : {Method::automatic, Method::newton, Method::dual, Method::ks}) {
    const Result result = optimum_by(model, {.method = method});
    volumes.push_back(result.objective);
    double peak = 0;
    const TrussResult found = truss_results(model, result).at(0);
    for (const TrussResult::Member& member : found.members) {
      peak = std::max(peak, std::abs(member.stress[0]));
    }
    bound = std::max(bound, 1e5 * 0.01 * 2.1e11 / (peak * peak));
  }
  for (const double volume : volumes) {
    CHECK_THAT(volume, WithinRel(bound, 1e-4));
  }
}

TEST_CASE("the methods agree on irregular trusses under several load cases") {
  TrussDesign design = steel();
  design.displacement_limits = {{.limit = 0.03}};
  const Model model = truss_model(lattice(GENERATE(1, 2), 18, 4, 3), design);
  const Result newton = optimum_by(model, {.method = Method::newton, .threads = 1});
  CHECK(newton.analyses <= 80);
  CHECK(optimum_by(model, {.threads = 2}).variables.numbers()[7] == newton.variables.numbers()[7]);
  const Result dual = optimum_by(model, {.method = Method::dual});
  CHECK_THAT(dual.objective, WithinRel(newton.objective, 2e-3));
  CHECK(dual.history.front().method == Method::dual);
  CHECK(dual.history.back().method == Method::newton);
}

TEST_CASE("centrality correctors keep the interior-point method to few analyses") {
  int analyses = 0;
  for (const int seed : {11, 12, 13, 14}) {
    const Model model = truss_model(lattice(seed, 10, 3, 3), steel());
    analyses += optimum_by(model, {.method = Method::newton}).analyses;
  }
  CHECK(analyses <= 66);
}

TEST_CASE("with few load cases, the late steps are exact solves in the full space") {
  const Model model = truss_model(lattice(GENERATE(5, 6), 18, 5, 2), steel());
  const Result result = optimum_by(model, {.method = Method::newton});
  CHECK(std::ranges::max_element(result.history, {}, &Iteration::inner_steps)->inner_steps > 15);
  CHECK(result.history.back().inner_steps <= 2);
  CHECK_THAT(result.objective,
             WithinRel(optimum_by(model, {.method = Method::dual}).objective, 2e-3));
}

TEST_CASE("both forms of Newton's method reach the ten-bar truss's published optima") {
  const Model model = example_truss("ten_bar/model.toml");
  const Options options;
  const auto instance =
      corbel::detail::instantiate(model, options, corbel::detail::Jacobians::formed_if_small);
  corbel::detail::Run run(*instance, options);
  CHECK(solve_by(GENERATE(Route::sqp, Route::interior_point), run, run.layout().start).status ==
        Status::optimal);
  CHECK_THAT(run.best().point.objective, WithinRel(5060.85366, 5e-6) || WithinRel(5076.6693, 5e-6));
}

TEST_CASE("SQP does not crawl along the ten-bar truss's ridge of negative curvature") {
  CHECK(optimum_by(example_truss("ten_bar/model.toml"), {}).analyses <= 10);
}

TEST_CASE("tubes, whose diameters the optimum leaves open, converge") {
  TrussDesign design = steel();
  design.section = [](const Subsystem& section, const Bars& bars) {
    tube(section, bars, {2.1e11});
  };
  const TrussLayout layout = lattice(GENERATE(3, 4), 8, 3, 2);
  const double with_buckling = optimum_by(truss_model(layout, design), {}).objective;
  CHECK(with_buckling > 0.999 * optimum_by(truss_model(layout, steel()), {}).objective);
}

/// Rods side by side share a load by their areas. The limit on the first one's force leaves the
/// heavier material to carry the rest.
TEST_CASE("a deck of 300 rods meets an active limit on a force") {
  std::string deck =
      "SOL 200\nCEND\nDESOBJ=1\nDESSUB=1\nSPC=1\nLOAD=1\nBEGIN BULK\nDRESP1,1,W,WEIGHT\n"
      "MAT1,1,1000.,,.3,1.\nMAT1,2,1000.,,.3,2.\nDCONSTR,1,2,-10.,10.\nDCONSTR,1,3,-30.,30.\n";
  std::string stresses = "DRESP1,2,S,STRESS,PROD,,2,,1";
  std::string forces = "DRESP1,3,F,FORCE,PROD,,2,,1";
  for (int rod = 1; rod <= 300; ++rod) {
    const int node = rod + rod % 2 - 1;
    deck += fmt::format(
        "CROD,{0},{0},{1},{2}\nPROD,{0},{3},5.\nDESVAR,{0},A{0},5.,.01,100.\nDVPREL1,{0},PROD,{0},"
        "A\n,{0},1.\n",
        rod, node, node + 1, 2 - rod % 2);
    if (rod == node) {
      deck += fmt::format(
          "GRID,{0},,0.,{0}.,0.,,123\nGRID,{1},,1.,{0}.,0.,,23\nFORCE,1,{1},,50.,1.,0.,0.\n", node,
          node + 1);
    }
    stresses += rod > 1 ? fmt::format("\n,{}", rod) : "";
    forces += rod > 1 && rod == node ? fmt::format("\n,{}", rod) : "";
  }
  const Model model =
      deck_model(replaced(deck, "SPC=1\n", "") + stresses + "\n" + forces + "\nENDDATA\n");
  const Result result = optimum_by(model, {.method = GENERATE(Method::automatic, Method::dual)});
  CHECK_THAT(result.objective, WithinRel(150 * (3 * 1 + 2 * 2.0), 1e-5));
}

}  // namespace
}  // namespace corbel::testing
