#pragma once

#include <vector>

#include "numerics/index.hpp"

namespace corbel::detail {

/// The symmetric eigenproblem A x = μ B x, with B positive definite.
class Pencil {
 public:
  virtual ~Pencil() = default;

  [[nodiscard]] virtual Index size() const = 0;
  virtual void multiply_a(const double* x, double* y) const = 0;
  virtual void multiply_b(const double* x, double* y) const = 0;
  /// x = B⁻¹ x.
  virtual void solve_b(double* x) const = 0;
  /// How many eigenvalues exceed a positive value, by the inertia of a factorization.
  [[nodiscard]] virtual Index count_above(double value) const = 0;
};

/// Falling eigenvalues, and their vectors with xᵀ B x = 1.
struct Eigenpairs {
  std::vector<double> values{};
  std::vector<std::vector<double>> vectors{};
};

/// The `count` largest eigenvalues with their repeats, or all that exceed `least_part` of the
/// spectral radius if those are fewer.
///
/// Spectra's implicitly restarted Lanczos method finds them. It can miss a repeated one, so a Sturm
/// count follows, and it runs again with the known vectors deflated until the count agrees.
/// Throws std::domain_error if it does not.
Eigenpairs largest_eigenpairs(const Pencil& pencil, Index count, double least_part);

}  // namespace corbel::detail
