#include "solvers/reduced_gradient/major_step.hpp"

#include <utility>

#include "solvers/reduced_gradient/descent.hpp"
#include "solvers/reduced_gradient/least_squares.hpp"
#include "solvers/reduced_gradient/linearization.hpp"

namespace corbel::detail::reduced {
namespace {

/// The paper's (40): f + λᵀd + ½ρ dᵀd, where d is the rows' departure from their linearization.
class AugmentedLagrangian final : public Objective {
 public:
  AugmentedLagrangian(ScaledProblem& problem, const Linearization& linearization,
                      Vector multipliers, double penalty)
      : problem_(problem),
        linearization_(linearization),
        multipliers_(std::move(multipliers)),
        penalty_(penalty),
        weights_(problem.rows()) {}

  std::optional<double> value(View z) override {
    if (!problem_.evaluate(z)) {
      return {};
    }
    Vector departure = problem_.row_values(problem_.point());
    add(departure, -1, linearization_.rows_at(z));
    double sum = 0;
    for (Index j = 0; j < problem_.rows(); ++j) {
      if (!problem_.is_linear(j)) {
        sum += (multipliers_[j] + penalty_ / 2 * departure[j]) * departure[j];
        weights_[j] = multipliers_[j] + penalty_ * departure[j];
      }
    }
    return std::isfinite(sum) ? std::optional(problem_.point().objective + sum) : std::nullopt;
  }

  std::optional<Vector> gradient() override {
    std::optional<Vector> result = problem_.gradient(1, weights_);
    for (Index i = 0; result && i < problem_.variables(); ++i) {
      (*result)[i] -= linearization_.matrix().dot(i, weights_);
    }
    return result;
  }

 private:
  ScaledProblem& problem_;
  const Linearization& linearization_;
  Vector multipliers_;
  double penalty_;
  /// λ + ρd at the latest point.
  Vector weights_;
};

/// λ for the subproblem. The paper takes the last subproblem's, which far from the optimum feed on
/// themselves and explode. Those that best fit the gradient here agree with them near it.
Vector estimate_multipliers(const ScaledProblem& problem, const Partition& partition, View slopes) {
  Vector multipliers = partition.multipliers(slopes);
  add(multipliers, 1,
      least_squares_multipliers(partition.matrix(), partition.reduced_gradient(slopes),
                                partition.step_limits(Partition::Held::stay), problem.reach()));
  for (Index j = 0; j < problem.rows(); ++j) {
    multipliers[j] = partition.is_on_bound(problem.variables() + j) ? multipliers[j] : 0;
  }
  return problem.clip_inequalities(std::move(multipliers));
}

}  // namespace

double total_violation(const ScaledProblem& problem, const Point& point) {
  return norm(problem.violations(point));
}

Proposal propose(ScaledProblem& problem, const Position& from, double radius,
                 double penalty_ratio) {
  Proposal proposal{.position = from};
  Partition& partition = proposal.position.partition;
  const Linearization linearization(problem, from.point);
  linearization.enforce(partition, radius);
  const Vector origin = problem.position(from.point);
  proposal.length = problem.distance(origin, partition.z());

  const Vector slopes = problem.scaled(from.point.gradient);
  const Vector multipliers = estimate_multipliers(problem, partition, slopes);
  proposal.multiplier_size = std::max(max_norm(slopes), norm(multipliers));
  AugmentedLagrangian lagrangian(problem, linearization, multipliers,
                                 penalty_ratio * std::max(max_norm(slopes), max_norm(multipliers)));
  const std::optional<Descent> descent =
      descend(partition, lagrangian, problem.region(partition.z(), radius), problem.run());
  if (!descent) {
    return proposal;
  }
  proposal.at_edge = descent->at_edge || proposal.length > 0.99 * radius;
  proposal.length = problem.distance(origin, partition.z());
  proposal.steps = descent->steps;
  proposal.promised_objective = descent->value;
  proposal.promised_violation =
      norm(problem.clip_inequalities(linearization.rows_at(partition.z())));
  proposal.has_value = problem.evaluate(partition.z()) && problem.differentiate();
  proposal.position.point = problem.point();
  proposal.position.multipliers =
      problem.user_multipliers(partition.multipliers(descent->gradient));
  return proposal;
}

void correct(ScaledProblem& problem, Proposal& proposal, double weight) {
  constexpr int most_corrections = 3;
  Position& position = proposal.position;
  for (int count = 0; count < most_corrections; ++count) {
    const double violation = total_violation(problem, position.point);
    if (violation <= 1.1 * proposal.promised_violation + 1e-13 || proposal.length == 0) {
      return;
    }
    Partition partition = position.partition;
    Linearization(problem, position.point).enforce(partition, proposal.length);
    if (!problem.evaluate(partition.z())) {
      return;
    }
    const double gain = position.point.objective - problem.point().objective +
                        weight * (violation - total_violation(problem, problem.point()));
    if (gain <= 0 || !problem.differentiate()) {
      return;
    }
    position.point = problem.point();
    position.partition = std::move(partition);
  }
}

void relinearize(ScaledProblem& problem, Position& position) {
  Partition& partition = position.partition;
  const Point& point = position.point;
  partition.change_units(problem.rescale(point));
  Linearization(problem, point).install(partition, 0.1);
  Vector fitted = problem.user_multipliers(partition.multipliers(problem.scaled(point.gradient)));
  if (problem.run().residual(point, fitted) < problem.run().residual(point, position.multipliers)) {
    position.multipliers = std::move(fitted);
  }
}

}  // namespace corbel::detail::reduced
