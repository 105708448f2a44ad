#include "numerics/ldlt/ldlt.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "numerics/ldlt/panel.hpp"
#include "numerics/sparse_rows.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::detail;
using Ordering = SymbolicFactor::Ordering;

/// The lower triangle of a free network of springs, plus a shift of the diagonal.
SparseRows springs(Index order, const std::vector<Triplet>& links, double shift) {
  std::vector<Triplet> entries;
  entries.reserve(order + 3 * links.size());
  for (Index k = 0; k < order; ++k) {
    entries.push_back({k, k, shift});
  }
  for (const auto& [a, b, value] : links) {
    if (a != b) {
      entries.insert(entries.end(),
                     {{a, a, value}, {b, b, value}, {std::max(a, b), std::min(a, b), -value}});
    }
  }
  return from_triplets(entries, order, order);
}

std::vector<Triplet> grid_links(Index side) {
  std::vector<Triplet> links;
  for (Index k = 0; k < side * side; ++k) {
    links.push_back({k, k % side > 0 ? k - 1 : k, 1});
    links.push_back({k, k >= side ? k - side : k, 1});
  }
  return links;
}

std::vector<double> times(const SparseRows& lower, const std::vector<double>& x) {
  std::vector<double> result(x.size());
  for (Index row = 0; row < lower.rows(); ++row) {
    lower.for_each_entry(row, [&](Index column, double value) {
      result[row] += value * x[column];
      result[column] += column == row ? 0 : value * x[row];
    });
  }
  return result;
}

TEST_CASE("the factor recovers a known solution, with either ordering and four at a time") {
  std::mt19937 random(1);
  const Ordering ordering = GENERATE(Ordering::minimum_degree, Ordering::nested_dissection);
  for (const Index order : {1, 2, 7, 33, 150}) {
    for (const Index count : {0, order, 6 * order}) {
      CAPTURE(order, count);
      std::vector<Triplet> links(count);
      for (Triplet& link : links) {
        link = {static_cast<Index>(random() % order), static_cast<Index>(random() % order),
                0.1 + static_cast<double>(random() % 100) / 10};
      }
      const SparseRows matrix = springs(order, links, 0.5);
      SparseLdlt factor(std::make_shared<SymbolicFactor>(matrix.pattern, ordering));
      CHECK_FALSE(factor.factorize(springs(order, links, -0.01).values).is_definite());
      REQUIRE(factor.factorize(matrix.values).is_definite());

      std::vector<double> known(order);
      std::ranges::generate(known, [&] { return static_cast<double>(random() % 100) / 50 - 1; });
      std::vector<double> x = times(matrix, known);
      std::vector<Pack> four(order);
      for (Index k = 0; k < order; ++k) {
        four[k].set(2, x[k]);
      }
      factor.solve(std::span(x));
      factor.solve(std::span(four));
      double error = 0;
      for (Index k = 0; k < order; ++k) {
        error = std::max({error, std::abs(x[k] - known[k]), std::abs(four[k][2] - known[k]),
                          std::abs(four[k][1])});
      }
      CHECK(error < 1e-11);
    }
  }
}

TEST_CASE("a panel's product has the bits of plain loops, in registers of any width") {
  constexpr Index depth = 5;
  constexpr Index columns = 6;
  const Index height = GENERATE(7, 16, 43);
  // Past the columns, some rows of the target have no row here.
  std::vector<Index> rows(height);
  for (Index r = 0; r < height; ++r) {
    rows[r] = r < 20 ? r : r + r / 3;
  }
  std::vector<Index> places(rows.back() + 1);
  std::iota(places.begin(), places.end(), 0);
  std::vector<double> left(static_cast<std::size_t>(height) * depth);
  std::ranges::generate(left, [k = 0]() mutable { return std::sin(++k); });
  const std::vector<double> pivots{0.3, -1.7, 2.9, 0.01, 11};
  std::vector<double> result(places.size() * columns);
  const Panel from{left.data(), rows.data(), height, depth, pivots.data()};
  const Panel target{result.data(), places.data(), rows.back() + 1, columns, nullptr};

  subtract_product(from, {0, height}, {0, columns}, depth, target, places.data());
  for (Index c = 0; c < columns; ++c) {
    for (Index r = c; r < height; ++r) {
      double sum = 0;
      for (Index k = 0; k < depth; ++k) {
        sum += pivots[k] * from.column(k)[c] * from.column(k)[r];
      }
      REQUIRE(target.column(c)[rows[r]] == -sum);
    }
  }
}

TEST_CASE("a slender structure is eliminated from both ends, with the fill of a band") {
  constexpr Index across = 60;
  constexpr Index order = 100 * across;
  std::vector<Triplet> links;
  for (Index k = 0; k < order; ++k) {
    for (Index other = std::max(k / across - 1, 0) * across; other < k; ++other) {
      links.push_back({k, other, 1});
    }
  }
  const SparseRows matrix = springs(order, links, 1);
  const auto symbolic = std::make_shared<SymbolicFactor>(matrix.pattern, Ordering::minimum_degree);
  CHECK(symbolic->flops < 4.0 * order * across * across);
  const auto alone =
      std::ranges::count_if(symbolic->stages, [](const auto& tasks) { return tasks.size() == 1; });
  CHECK(alone < 10);
  SparseLdlt factor(symbolic);
  REQUIRE(factor.factorize(matrix.values).is_definite());
  std::vector<double> x(order);
  std::iota(x.begin(), x.end(), 0.0);
  x = times(matrix, x);
  factor.solve(x);
  CHECK_THAT(x[1234], WithinRel(1234, 1e-9));
}

TEST_CASE("the inertia counts a grid's eigenvalues below a shift") {
  constexpr Index side = 14;
  const double shift = GENERATE(0.13, 1.37, 4.21);
  Index below = 0;
  for (Index k = 0; k < side * side; ++k) {
    const auto [i, j] = std::div(k, side);
    const double value =
        4 - 2 * std::cos(std::numbers::pi * i / side) - 2 * std::cos(std::numbers::pi * j / side);
    below += value < shift ? 1 : 0;
  }
  const SparseRows matrix = springs(side * side, grid_links(side), -shift);
  CHECK(SparseLdlt(std::make_shared<SymbolicFactor>(matrix.pattern))
            .factorize(matrix.values)
            .negative == below);
}

TEST_CASE("a zero pivot is reported, and repaired on request") {
  const SparseRows matrix = springs(2, {{0, 1, 1}}, 0);
  SparseLdlt factor(std::make_shared<SymbolicFactor>(matrix.pattern));
  CHECK(factor.factorize(matrix.values).singular >= 0);
  CHECK(factor.factorize(matrix.values, std::vector{0.5, 0.5}).is_definite());
}

}  // namespace
}  // namespace corbel::testing
