#include "solvers/qp/adapted.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "solvers/qp/sweep.hpp"

namespace corbel::detail {
namespace {

/// Alternates fresh plans and sweeps. While the plan breaks bounds, the sweeps minimize the sum of
/// the violations instead of the objective.
class AdaptedMethod {
 public:
  AdaptedMethod(const StandardForm& form, const QuadraticOptions& options)
      : form_(form), options_(options), x_(form.size()) {
    result_.support = options.support;
    for (std::size_t j = 0; j < options.start.size(); ++j) {
      x_[j] = options.start[j] / form.unit[j];
      const auto column = static_cast<Index>(j);
      form.matrix.add_to(std::span(x_).subspan(form.first_slack()), column, -x_[j]);
    }
  }

  QuadraticResult solve() {
    std::optional<Status> status;
    while (!status) {
      Plan plan(form_, x_, result_.support);
      plan.leniency = leniency_;
      const std::optional<StandardForm> relaxed = violations_of(plan);
      status = relaxed ? repair(*relaxed, plan) : improve(plan);
    }
    result_.status = *status;
    for (Index j = 0; j < form_.first_slack(); ++j) {
      x_[j] = std::clamp(x_[j], form_.lower[j], form_.upper[j]);
      result_.x.push_back(x_[j] * form_.unit[j]);
    }
    result_.objective = form_.objective(x_);
    result_.multipliers.resize(form_.rows());
    return std::move(result_);
  }

 private:
  /// The linear program that brings the plan's stray variables to their bounds, if there are any.
  /// Where they can, they aim well inside at first: those that stop on their bounds hinder the
  /// rest.
  [[nodiscard]] std::optional<StandardForm> violations_of(const Plan& plan) const {
    const double tolerance = std::min(leniency_, 1e3) * (1e-10 + 1e-14 * max_norm(plan.x));
    const double margin = aims_inside_ ? worst_violation(plan.x) : 0;
    std::optional<StandardForm> relaxed;
    for (Index j = 0; j < form_.size(); ++j) {
      const bool below = plan.x[j] < form_.lower[j] - tolerance;
      if (!below && plan.x[j] <= form_.upper[j] + tolerance) {
        continue;
      }
      if (!relaxed) {
        relaxed = StandardForm{.matrix = form_.matrix,
                               .cost = std::vector<double>(x_.size()),
                               .lower = form_.lower,
                               .upper = form_.upper};
      }
      relaxed->cost[j] = below ? -1 : 1;
      relaxed->lower[j] = below ? -unlimited : std::max(form_.upper[j] - margin, form_.lower[j]);
      relaxed->upper[j] = below ? std::min(form_.lower[j] + margin, form_.upper[j]) : unlimited;
    }
    return relaxed;
  }

  [[nodiscard]] double violation(std::span<const double> x) const {
    double sum = 0;
    for (Index j = 0; j < form_.size(); ++j) {
      sum += std::abs(x[j] - std::clamp(x[j], form_.lower[j], form_.upper[j]));
    }
    return sum;
  }

  [[nodiscard]] double worst_violation(std::span<const double> x) const {
    double worst = 0;
    for (Index j = 0; j < form_.size(); ++j) {
      worst = std::max({worst, form_.lower[j] - x[j], x[j] - form_.upper[j]});
    }
    return worst;
  }

  std::optional<Status> repair(const StandardForm& relaxed, const Plan& original) {
    result_.suboptimality = unlimited;
    Plan plan(relaxed, original.x, original.support.sets());
    plan.leniency = 100 * leniency_;
    plan.estimate();
    x_ = plan.x;
    if (aims_inside_ && (plan.suboptimality() == 0 || violation(x_) > least_violation_ / 2)) {
      aims_inside_ = false;
      least_violation_ = unlimited;
      return {};
    }
    note_progress(violation(x_), least_violation_);
    if (plan.suboptimality() > 0) {
      const std::vector<std::size_t> of_objective = result_.support.objective;
      const std::optional<Status> status =
          sweep(plan, repairs_++, [&] { return violation(plan.x) < 1e-11; });
      result_.support.objective = of_objective;
      return status == Status::unbounded ? Status::stalled : status;
    }
    if (leniency_ < 1e3) {
      leniency_ = 1e3;
      return {};
    }
    for (Index j = form_.first_slack(); j < form_.size(); ++j) {
      if (std::abs(plan.estimates[j] - relaxed.cost[j]) > 1e-9) {
        result_.conflict.push_back(j - form_.first_slack());
      }
    }
    return Status::infeasible;
  }

  std::optional<Status> improve(Plan& plan) {
    aims_inside_ = false;
    plan.agree();
    x_ = plan.x;
    result_.support = plan.support.sets();
    result_.suboptimality = plan.suboptimality();
    result_.multipliers.clear();
    for (Index j = form_.first_slack(); j < form_.size(); ++j) {
      result_.multipliers.push_back(plan.estimates[j] / form_.unit[j]);
    }
    if (result_.suboptimality <= options_.epsilon) {
      return Status::optimal;
    }
    if (note_progress(form_.objective(x_), least_objective_)) {
      least_violation_ = unlimited;
    }
    return sweep(plan, improvements_++,
                 [&] { return options_.epsilon > 0 && plan.suboptimality() <= options_.epsilon; });
  }

  /// Sweeps that gain nothing are fighting rounding errors, so the tolerances give way.
  bool note_progress(double value, double& least) {
    const bool gains = value + 1e-13 * std::abs(value) < least;
    least = std::min(least, value);
    if (!gains && ++idle_sweeps_ % 4 == 0) {
      leniency_ = std::min(10 * leniency_, 1e5);
    }
    return gains;
  }

  [[nodiscard]] std::optional<Status> reason_to_stop() const {
    if (result_.steps >= options_.max_steps) {
      return Status::iteration_limit;
    }
    if (options_.should_stop && options_.should_stop()) {
      return Status::interrupted;
    }
    return idle_sweeps_ > 100 ? std::optional(Status::stalled) : std::nullopt;
  }

  std::optional<Status> sweep(Plan& plan, int earlier_sweeps,
                              const std::function<bool()>& suffices) {
    if (const std::optional<Status> reason = reason_to_stop()) {
      return reason;
    }
    // Large changes of cost get through degenerate vertices soonest; small ones end exactly.
    Sweep sweep(plan, 1e-7 * std::pow(0.1, earlier_sweeps),
                10 * std::max({1.0, max_norm(plan.x), worst_violation(plan.x)}));
    const int last = result_.steps + 1000 + 2 * form_.size();
    Sweep::State state = Sweep::State::under_way;
    do {
      state = sweep.step();
      ++result_.steps;
    } while (state == Sweep::State::under_way && result_.steps < last && !reason_to_stop() &&
             !suffices());
    if (!std::all_of(plan.x.begin(), plan.x.end(), [](double x) { return std::isfinite(x); })) {
      return Status::stalled;
    }
    x_ = plan.x;
    result_.support = plan.support.sets();
    return state == Sweep::State::unbounded ? std::optional(Status::unbounded) : std::nullopt;
  }

  const StandardForm& form_;
  const QuadraticOptions& options_;
  QuadraticResult result_;
  std::vector<double> x_;
  double least_violation_ = unlimited;
  double least_objective_ = unlimited;
  double leniency_ = 1;
  bool aims_inside_ = true;
  int repairs_ = 0;
  int improvements_ = 0;
  int idle_sweeps_ = 0;
};

}  // namespace

QuadraticResult solve_adapted(const StandardForm& form, const QuadraticOptions& options) {
  return AdaptedMethod(form, options).solve();
}

}  // namespace corbel::detail
