#pragma once

#include <cstddef>
#include <vector>

#include "solvers/algebra/triangle.hpp"
#include "solvers/algebra/vectors.hpp"

namespace corbel::detail::reduced {

/// RᵀR, the quasi-Newton estimate of the Hessian over the superbasic variables. R is upper
/// triangular, and plane rotations keep it so: every change costs O(s²).
class ReducedHessian {
 public:
  [[nodiscard]] std::size_t size() const { return factor_.size(); }
  /// Whether it has seen no curvature yet, so that the length of a direction means nothing.
  [[nodiscard]] bool is_blank() const { return blank_; }
  /// Forgets all curvature.
  void reset();

  /// The p with RᵀR p = −gradient.
  [[nodiscard]] Vector direction(Vector gradient) const;
  /// The BFGS update for a step and the change of the gradient along it, damped to stay definite.
  void update(View step, View change);

  /// The updates since the last `reset` or `assign`.
  [[nodiscard]] std::size_t age() const { return age_; }
  /// Takes a measured Hessian, made symmetric and shifted until it is positive definite.
  void assign(const std::vector<Vector>& measured);

  /// Adds a last variable, with the curvature seen most recently for a step of length `leverage`.
  void append(double leverage);
  void remove(std::size_t k) { factor_.remove(k); }
  /// Variable k is from now on counted in a unit `ratio` times as large.
  void change_unit(std::size_t k, double ratio) { factor_.scale_column(k, ratio); }
  /// Variable k gives its place to a new one, whose change is −weights · (the old changes).
  void exchange(std::size_t k, View weights);

 private:
  Triangle factor_;
  double curvature_ = 1;
  std::size_t age_ = 0;
  bool blank_ = true;
};

}  // namespace corbel::detail::reduced
