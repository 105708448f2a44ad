#include "solvers/reduced_gradient/reduced_hessian.hpp"

namespace corbel::detail::reduced {

void ReducedHessian::reset() {
  factor_.set_diagonal(1);
  curvature_ = 1;
  age_ = 0;
  blank_ = true;
}

Vector ReducedHessian::direction(Vector gradient) const {
  factor_.solve_transposed(gradient);
  factor_.solve(gradient);
  scale(gradient, -1);
  return gradient;
}

// R + u vᵀ, with u = Rs/|Rs| and v = y/√(yᵀs) − Rᵀu, is a factor of the BFGS matrix (32).
void ReducedHessian::update(View step, View change) {
  ++age_;
  const double measured = dot(step, change);
  const bool is_convex = measured > 1e-9 * norm(step) * norm(change);
  if (is_convex) {
    curvature_ = norm(change) / norm(step);
    if (blank_) {
      factor_.set_diagonal(std::sqrt(curvature_));
      blank_ = false;
    }
  }
  Vector u = factor_.times(step);
  if (blank_ || !(norm(u) > 0)) {
    return;
  }
  scale(u, 1 / norm(u));
  Vector v = factor_.transposed_times(u);
  if (is_convex) {
    scale(v, -1);
    add(v, 1 / std::sqrt(measured), change);
  } else {
    // With no curvature to learn, the estimate along this step is cut to a fifth.
    scale(v, std::sqrt(0.2) - 1);
  }
  factor_.add_outer_product(std::move(u), v);
}

void ReducedHessian::assign(const std::vector<Vector>& measured) {
  age_ = 0;
  double largest = 0;
  for (const Vector& row : measured) {
    largest = std::max(largest, max_norm(row));
  }
  if (largest == 0) {
    return;
  }
  // No eigenvalue exceeds the size times the largest entry.
  const double least_shift = 1e-9 * largest;
  const double greatest_shift = 8 * largest * static_cast<double>(size());
  double shift = least_shift;
  while (!factor_.factorize(measured, shift)) {
    shift *= 4;
    if (!(shift > least_shift && shift < greatest_shift)) {
      return reset();
    }
  }
  // The first shift that works may leave it nearly singular.
  if (shift > least_shift) {
    factor_.factorize(measured, 2 * shift);
  }
  blank_ = false;
}

void ReducedHessian::append(double leverage) {
  factor_.append(Vector(size()), leverage * std::sqrt(curvature_));
}

void ReducedHessian::exchange(std::size_t k, View weights) {
  if (!blank_) {
    Vector shares(weights.begin(), weights.end());
    shares[k] += 1;
    scale(shares, -1 / weights[k]);
    factor_.spread(k, shares);
  }
}

}  // namespace corbel::detail::reduced
