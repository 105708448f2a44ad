#pragma once

#include <span>

#include "solvers/newton/scaled_model.hpp"

namespace corbel::detail::newton {

/// Products with the reduced Jacobian and Hessian, in which the analyses' outputs follow ξ.
/// A product with the Hessian is `lift`, then `apply_hessian`, then `pull_back`.
class ReducedSpace {
 public:
  /// The derivatives must be those of the latest analysis, with their curvature.
  explicit ReducedSpace(const Derivatives& derivatives);

  /// Gives dξ and dy. It costs a solve for each load case.
  std::span<const double> lift(std::span<const double> step);
  /// Sets the force, which is by ξ and y, to the Hessian's response to the latest lifted step.
  std::span<double> apply_hessian();
  /// Sets the force to zero.
  std::span<double> clear();
  /// Adds the force, with its part on y carried back to ξ. It costs a solve for each load case.
  void pull_back(std::span<double> result);

 private:
  const Derivatives& derivatives_;
  const LiftedDerivatives& lifted_;
  Vector step_;
  Vector force_;
  bool has_hessian_ = false;
};

}  // namespace corbel::detail::newton
