#include "solvers/reduced_gradient/trust_region.hpp"

namespace corbel::detail::reduced {

bool TrustRegion::admits(ScaledProblem& problem, const Point& from, Proposal& proposal) {
  const double kept = proposal.has_value ? agreement(problem, from, proposal) : 0;
  if (!(kept > 0.05)) {
    radius_ = std::min(radius_, proposal.length) / 4;
    penalty_ratio_ = std::min(penalty_ratio_ * 4, 1e4);
    return false;
  }
  if (kept > 0.5) {
    radius_ = std::min(std::max(radius_, 3 * proposal.length), 1e3);
    penalty_ratio_ = std::max(penalty_ratio_ / (proposal.at_edge ? 1 : 4), 1e-4);
  }
  return true;
}

double TrustRegion::agreement(ScaledProblem& problem, const Point& from, Proposal& proposal) {
  const double violation = total_violation(problem, from);
  const double cost = proposal.promised_objective - from.objective;
  const double relief = violation - proposal.promised_violation;
  weight_ =
      std::max({weight_ / 2, 2 * proposal.multiplier_size, relief > 1e-12 ? 2 * cost / relief : 0});
  weight_ = weight_ > 0 ? weight_ : 1;
  correct(problem, proposal, weight_);

  // An objective may fall faster outside the constraints than any weight can make up for.
  constexpr double tolerable_violation = 0.3;
  const Point& point = proposal.position.point;
  const double new_violation = total_violation(problem, point);
  if (new_violation > std::max(violation, tolerable_violation)) {
    return 0;
  }
  // The model's own rounding is unknown, and over so short a step derivatives know better.
  if (proposal.length < 1e-7 && !proposal.at_edge) {
    return 1;
  }
  const double fall = from.objective - point.objective + weight_ * (violation - new_violation);
  const double noise = 1e-13 * (std::abs(point.objective) + weight_);
  return (fall + noise) / (std::max(weight_ * relief - cost, 0.0) + noise);
}

}  // namespace corbel::detail::reduced
