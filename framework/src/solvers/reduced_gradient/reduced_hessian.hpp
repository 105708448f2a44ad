#pragma once

#include <cstddef>
#include <vector>

#include "solvers/reduced_gradient/vectors.hpp"

namespace corbel::detail::reduced {

/// RᵀR, the quasi-Newton estimate of the Hessian over the superbasic variables. R is upper
/// triangular, and plane rotations keep it so: every change costs O(s²).
class ReducedHessian {
 public:
  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  /// Whether it has seen no curvature yet, so that the length of a direction means nothing.
  [[nodiscard]] bool is_blank() const { return blank_; }
  /// Forgets all curvature.
  void reset();

  /// The p with RᵀR p = −gradient.
  [[nodiscard]] Vector direction(Vector gradient) const;
  /// The BFGS update for a step and the change of the gradient along it, damped to stay definite.
  void update(View step, Vector change);

  /// The updates since the last `reset` or `assign`.
  [[nodiscard]] std::size_t age() const { return age_; }
  /// Takes a measured Hessian, made symmetric and shifted until it is positive definite.
  void assign(const std::vector<Vector>& measured);

  /// Adds a last variable, with the curvature seen most recently for a step of length `leverage`.
  void append(double leverage);
  void remove(std::size_t k);
  /// Variable k is from now on counted in a unit `factor` times as large.
  void change_unit(std::size_t k, double factor);
  /// Variable k gives its place to a new one, whose change is −weights · (the old changes).
  void exchange(std::size_t k, View weights);

 private:
  bool factorize(const std::vector<Vector>& matrix, double shift);
  void set_diagonal(double curvature);
  [[nodiscard]] Vector times(View vector) const;
  [[nodiscard]] Vector transposed_times(View vector) const;
  /// R becomes the triangular factor of R + u vᵀ.
  void add_outer_product(Vector u, View v);
  /// Rotates rows k and k + 1, from column k on, as it would take to clear b against a.
  /// Returns what a becomes.
  double rotate(std::size_t k, double a, double b);
  void triangulate_from(std::size_t first);

  std::vector<Vector> rows_;
  double curvature_ = 1;
  std::size_t age_ = 0;
  bool blank_ = true;
};

}  // namespace corbel::detail::reduced
