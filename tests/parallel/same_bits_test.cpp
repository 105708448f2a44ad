// Models large enough that each parallel loop has several tasks. ThreadSanitizer runs these too.

#include <fmt/core.h>

#include "frame/fixtures.hpp"
#include "numerics/ldlt/ldlt.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/sparse_rows.hpp"

namespace corbel::testing {
namespace {

void check_same_bits(const Model& model, Options options) {
  options.threads = 1;
  const Result one = solve(model, options);
  options.threads = 2;
  const Result two = solve(model, options);
  CHECK(one.iterations == options.max_iterations);
  CHECK(std::ranges::equal(one.variables.numbers(), two.variables.numbers()));
  CHECK(one.history.back().kkt_residual == two.history.back().kkt_residual);
}

/// A plane grid with a diagonal in each cell, and five load cases.
TrussLayout braced_grid(int side) {
  TrussLayout layout;
  const auto id = [](int i, int j) { return fmt::format("{}-{}", i, j); };
  for (int k = 0; k < side * side; ++k) {
    const auto [j, i] = std::div(k, side);
    layout.nodes.push_back({id(i, j), {1.0 * i, 1.0 * j}, j == 0 ? "xy" : ""});
    for (const auto& [a, b] : {std::pair(i - 1, j), {i, j - 1}, {i - 1, j - 1}}) {
      if (a >= 0 && b >= 0 && j > 0) {
        layout.members.push_back({std::to_string(layout.members.size()), id(a, b), id(i, j)});
      }
    }
    if (j == side - 1) {
      layout.loads.push_back({std::to_string(i % 5), id(i, j), {1, -2}});
    }
  }
  return layout;
}

TEST_CASE("the convex sequence gives the same bits on two threads") {
  check_same_bits(load(source_file("examples/stepped_beam.toml")),
                  {.method = Method::dual, .max_iterations = 1, .parameters = {{"N", {9000}}}});
  check_same_bits(load(source_file("examples/many_trusses.toml")),
                  {.method = Method::ks, .max_iterations = 1, .parameters = {{"N", {600}}}});
}

TEST_CASE("a factor that is swept in stages solves its matrix, with the same bits on two threads") {
  using namespace corbel::detail;
  // A cube of points, each joined to its neighbours. Every row adds up to 1.
  constexpr Index side = 19;
  constexpr Index size = side * side * side;
  std::vector<Triplet> entries;
  for (Index k = 0; k < size; ++k) {
    entries.push_back({k, k, 1});
    for (const Index stride : {1, side, side * side}) {
      if (k / stride % side > 0) {
        entries.insert(entries.end(),
                       {{k, k, 1}, {k - stride, k - stride, 1}, {k, k - stride, -1}});
      }
    }
  }
  const SparseRows matrix = from_triplets(entries, size, size);
  const auto symbolic = std::make_shared<SymbolicFactor>(matrix.pattern);
  REQUIRE(symbolic->is_swept_in_stages());
  const auto solve_on = [&](int threads) {
    std::vector<double> x(size, 1);
    with_threads(threads, [&] {
      SparseLdlt factor(symbolic);
      REQUIRE(factor.factorize(matrix.values).is_definite());
      factor.solve(std::span(x));
    });
    return x;
  };
  const std::vector<double> x = solve_on(2);
  CHECK(std::ranges::all_of(x, [](double entry) { return std::abs(entry - 1) < 1e-12; }));
  CHECK(x == solve_on(1));
}

TEST_CASE("a truss gives the same bits on two threads") {
  const TrussDesign design{.modulus = 1e4,
                           .density = 1,
                           .area = {1e-3, 9, 0.3},
                           .tension_limit = 10,
                           .compression_limit = 10,
                           .displacement_limits = {{.limit = 0.05}}};
  check_same_bits(truss_model(braced_grid(21), design), {.max_iterations = 2});
}

TEST_CASE("a frame with a frequency limit gives the same bits on two threads") {
  FrameLayout layout = braced_grid(7);
  FrameDesign design = plain_frame();
  design.section = [](Subsystem section, const Beams&) {
    rectangle(section, 0.1, section.variable("h", {0.01, 1, 0.3}));
  };
  design.stress_limit = 300;
  design.frequency_limits = {{.lower = 0.2}};
  check_same_bits(frame_model(layout, design), {.method = Method::newton, .max_iterations = 1});
}

}  // namespace
}  // namespace corbel::testing
