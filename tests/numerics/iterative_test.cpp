#include <algorithm>
#include <cmath>
#include <functional>

#include "numerics/eigen/eigenpairs.hpp"
#include "numerics/gmres.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::detail;

/// A = B diag(values), with B = 2 I.
struct DiagonalPencil : Pencil {
  std::vector<double> values;

  [[nodiscard]] Index size() const override { return static_cast<Index>(values.size()); }
  void multiply_a(const double* x, double* y) const override {
    std::transform(values.begin(), values.end(), x, y,
                   [](double a, double b) { return 2 * a * b; });
  }
  void multiply_b(const double* x, double* y) const override {
    std::transform(x, x + size(), y, [](double a) { return 2 * a; });
  }
  void solve_b(double* x) const override {
    std::transform(x, x + size(), x, [](double a) { return a / 2; });
  }
  [[nodiscard]] Index count_above(double value) const override {
    return static_cast<Index>(
        std::ranges::count_if(values, [&](double own) { return own > value; }));
  }
};

TEST_CASE("every repeat of an eigenvalue is found, though a Krylov space holds only one") {
  DiagonalPencil pencil;
  const int size = GENERATE(20, 90);
  for (int k = 0; k < size; ++k) {
    pencil.values.push_back(k < 4 ? 5 : 4.0 / k - 0.1);
  }
  const Eigenpairs pairs = largest_eigenpairs(pencil, 5, 1e-10);
  CHECK_THAT(pairs.values, Catch::Matchers::Approx(std::vector{5.0, 5.0, 5.0, 5.0, 0.9}));
  CHECK_THAT(std::abs(pairs.vectors.at(4).at(4)), WithinRel(std::sqrt(0.5), 1e-8));
}

TEST_CASE("only the positive eigenvalues are given") {
  DiagonalPencil pencil;
  pencil.values.assign(80, -3);
  pencil.values[17] = 0.5;
  CHECK_THAT(largest_eigenpairs(pencil, 3, 1e-5).values, Catch::Matchers::Approx(std::vector{0.5}));
}

/// The product with a diagonal matrix.
Gmres::Operator scaled(const std::function<double(double k)>& entry) {
  return [=](std::span<const double> in, std::span<double> out) {
    for (std::size_t k = 0; k < in.size(); ++k) {
      out[k] = entry(static_cast<double>(k)) * in[k];
    }
  };
}

TEST_CASE("GMRES takes as many steps as the preconditioned matrix has distinct eigenvalues") {
  const auto diagonal = [](double k) {
    return (1 + k) * (std::fmod(k, 3) == 0 ? -1 : std::fmod(k, 3));
  };
  const std::vector<double> side(30, 1);
  std::vector<double> x(side.size());
  const auto outcome = Gmres().solve(scaled(diagonal), scaled([](double k) { return 1 / (1 + k); }),
                                     side, 1e-10, 30, x);
  CHECK(outcome.steps == 3);
  for (int k = 0; k < std::ssize(x); ++k) {
    CHECK_THAT(x[k], WithinRel(1 / diagonal(k), 1e-9));
  }
}

TEST_CASE("GMRES goes on past a step that leaves the whole residual") {
  std::vector<double> x(2);
  Gmres().solve(scaled([](double k) { return 1 - 2 * k; }), scaled([](double) { return 1.0; }),
                std::vector{3.0, 3.0}, 1e-12, 2, x);
  CHECK_THAT(x, Catch::Matchers::Approx(std::vector{3.0, -3.0}));
}

TEST_CASE("GMRES needs no further product for another right side or diagonal in its subspace") {
  const auto unit = scaled([](double) { return 1.0; });
  const auto unused = [](auto, auto) { FAIL("a product was taken"); };
  std::vector<double> x(4);
  Gmres gmres;
  gmres.solve(scaled([](double k) { return 1 + k; }), unit, std::vector(4, 1.0), 1e-12, 4, x);
  gmres.solve(unused, unit, std::vector{5.0, 0.0, 6.0, -4.0}, 1e-10, 4, x);
  CHECK_THAT(x, Catch::Matchers::Approx(std::vector{5.0, 0.0, 2.0, -1.0}).margin(1e-10));
  gmres.change_diagonal(std::vector{-3.0, 8.0});
  gmres.solve(unused, unit, std::vector(4, 1.0), 1e-10, 4, x);
  CHECK_THAT(x, Catch::Matchers::Approx(std::vector{-0.5, 0.1, 1 / 3.0, 0.25}));
}

TEST_CASE("GMRES gives no number where the preconditioner gives none") {
  std::vector<double> x(2);
  Gmres().solve(scaled([](double) { return 1.0; }), scaled([](double k) { return 1 / k; }),
                std::vector(2, 1.0), 1e-12, 2, x);
  CHECK(std::isnan(x[1]));
}

}  // namespace
}  // namespace corbel::testing
