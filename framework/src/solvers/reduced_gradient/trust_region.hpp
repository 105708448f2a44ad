#pragma once

#include "solvers/reduced_gradient/major_step.hpp"

namespace corbel::detail::reduced {

/// Decides how far a linearization is trusted, by how well its proposals keep their promise to
/// lower the merit function f + weight · violation.
class TrustRegion {
 public:
  [[nodiscard]] double radius() const { return radius_; }
  /// The penalty ρ, relative to the objective's slope and the multipliers.
  [[nodiscard]] double penalty_ratio() const { return penalty_ratio_; }

  /// Corrects the proposal, tells whether to take it, and adapts to the outcome.
  bool admits(ScaledProblem& problem, const Point& from, Proposal& proposal);

 private:
  /// The fall of the merit function, over the fall that was promised.
  double agreement(ScaledProblem& problem, const Point& from, Proposal& proposal);

  double radius_ = 1;
  double penalty_ratio_ = 1;
  double weight_ = 0;
};

}  // namespace corbel::detail::reduced
