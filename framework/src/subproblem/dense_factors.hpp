#pragma once

#include <span>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// L D Lᵀ of a symmetric matrix, in place in its lower triangle, which is stored by columns.
///
/// The first `positive` pivots must be positive and the others negative. In the nearly singular
/// matrices of a barrier path, rounding can cancel a pivot. It is then raised to the size of that
/// rounding, which a general-purpose factorization would not do.
void factor_dense(std::span<double> matrix, Index order, Index positive);

/// Replaces the right-hand side by the solution.
void solve_dense(std::span<const double> factors, std::span<double> x);

}  // namespace corbel::detail
