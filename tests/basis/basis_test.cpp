#include "solvers/algebra/basis.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "support/testing.hpp"

namespace corbel::detail {
namespace {

using testing::WithinAbs;

Columns with_slacks(const std::vector<std::vector<double>>& rows) {
  Pattern pattern;
  std::vector<double> values;
  for (const auto& row : rows) {
    for (Index i = 0; i < static_cast<Index>(row.size()); ++i) {
      if (row[i] != 0) {
        pattern.columns.push_back(i);
        values.push_back(row[i]);
      }
    }
    pattern.end_row();
  }
  return Columns::with_slacks(pattern, values, static_cast<Index>(rows.front().size()));
}

/// The summed residuals of B x = b and Bᵀ y = b, by multiplying out.
double solve_error(const Columns& matrix, const Basis& basis) {
  std::vector<double> b(matrix.rows());
  std::iota(b.begin(), b.end(), 1.0);
  std::vector<double> x = b;
  std::vector<double> y = b;
  basis.solve(x);
  basis.solve_transposed(y);
  double error = 0;
  std::vector<double> residual = b;
  for (Index k = 0; k < matrix.rows(); ++k) {
    matrix.add_to(residual, basis.columns()[k], -x[k]);
    error += std::abs(matrix.dot(basis.columns()[k], y) - b[k]);
  }
  for (const double entry : residual) {
    error += std::abs(entry);
  }
  return error;
}

TEST_CASE("A basis solves both ways on random sparse matrices, before and after replacements") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 60; ++trial) {
    const int columns = 5 + trial;
    std::vector<std::vector<double>> rows(30, std::vector<double>(columns));
    for (auto& row : rows) {
      std::generate(row.begin(), row.end(), [&] { return random() % 7 ? 0 : uniform(random); });
    }
    const Columns matrix = with_slacks(rows);
    std::vector<Index> candidates(columns);
    std::iota(candidates.begin(), candidates.end(), 0);
    Basis basis;
    basis.factorize(matrix, candidates);
    CHECK_THAT(solve_error(matrix, basis), WithinAbs(0, 1e-6));

    for (Index column = columns; column < matrix.columns(); column += 2) {
      std::vector<double> solved(matrix.rows());
      matrix.add_to(solved, column, 1);
      basis.solve(solved);
      const auto pivot = std::max_element(solved.begin(), solved.end(), [](double a, double b) {
        return std::abs(a) < std::abs(b);
      });
      basis.replace(static_cast<Index>(pivot - solved.begin()), column, solved);
    }
    CHECK_THAT(solve_error(matrix, basis), WithinAbs(0, 1e-6));
  }
}

TEST_CASE("A dependent row gets its slack") {
  const Columns matrix = with_slacks({{1, 2, 3}, {4, 5, 6}, {7, 8, 9}});
  Basis basis;
  basis.factorize(matrix, std::vector<Index>{0, 1, 2});
  const auto& chosen = basis.columns();
  CHECK(std::count_if(chosen.begin(), chosen.end(), [](Index column) { return column >= 3; }) == 1);
  CHECK_THAT(solve_error(matrix, basis), WithinAbs(0, 1e-12));
}

TEST_CASE("Of too many candidates, the well-conditioned ones are chosen") {
  const Columns matrix = with_slacks({{1e-6, 1, 0}, {0, 1, 1}});
  Basis basis;
  basis.factorize(matrix, std::vector<Index>{0, 1, 2});
  CHECK(basis.columns() == std::vector<Index>{1, 2});
}

}  // namespace
}  // namespace corbel::detail
