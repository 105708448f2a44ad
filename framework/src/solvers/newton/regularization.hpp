#pragma once

#include <span>
#include <vector>

#include "solvers/newton/krylov_curvature.hpp"

namespace corbel::detail::newton {

/// The multiple δ of the metric that joins the Hessian's diagonal. It has a common part, and one
/// for each variable, so that trouble in a few members does not hold back the others.
class Regularization {
 public:
  using Vector = std::vector<double>;

  void begin_step(std::size_t variables);
  /// Lowers δ after a step that went well, and raises it after any other.
  void end_step(bool went_well);

  /// δ metric + damping.
  [[nodiscard]] Vector shift(std::span<const double> metric, double damping) const;
  [[nodiscard]] bool is_exhausted() const;

  /// For a matrix that could not be factored, or had the wrong inertia.
  void raise();
  /// For a step that is not finite, or has negative curvature.
  void convexify(const KrylovCurvature::Finding& curvature);
  /// Raises δ for the variables that move furthest, if the step lies well outside the radius.
  /// False if the step may stand.
  bool shorten(std::span<const double> step, double radius, std::span<const double> metric,
               double damping);

 private:
  double common_ = 0;
  Vector own_;
  /// For this step.
  int remedies_ = 0;
  int shortenings_ = 0;
};

}  // namespace corbel::detail::newton
