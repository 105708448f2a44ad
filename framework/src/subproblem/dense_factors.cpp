#include "subproblem/dense_factors.hpp"

#include <cmath>

#include "subproblem/lanes.hpp"

namespace corbel::detail {

// A column ends up as L times its pivot, with the pivot's inverse on the diagonal.
CORBEL_KERNEL void factor_dense(std::span<double> matrix, Index order, Index positive) {
  for (Index k = 0; k < order; ++k) {
    double* column = &matrix[k * order];
    const double sign = k < positive ? 1 : -1;
    const double rounding = 1e-15 * std::abs(column[k]);
    for (Index earlier = 0; earlier < k; ++earlier) {
      const double* known = &matrix[earlier * order];
      if (const double factor = known[k] * known[earlier]; factor != 0) {
        each(order - k, [&](Index i) { column[k + i] -= factor * known[k + i]; });
      }
    }
    column[k] = sign / larger(sign * column[k], rounding);
  }
}

void solve_dense(std::span<const double> factors, std::span<double> x) {
  const auto order = static_cast<Index>(x.size());
  for (Index k = 0; k < order; ++k) {
    const double* column = &factors[k * order];
    const double known = column[k] * x[k];
    for (Index i = k + 1; i < order; ++i) {
      x[i] -= column[i] * known;
    }
  }
  for (Index k = order - 1; k >= 0; --k) {
    const double* column = &factors[k * order];
    double rest = x[k];
    for (Index i = k + 1; i < order; ++i) {
      rest -= column[i] * x[i];
    }
    x[k] = rest * column[k];
  }
}

}  // namespace corbel::detail
