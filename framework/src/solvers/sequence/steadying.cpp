#include "solvers/sequence/steadying.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {
namespace {

/// Above this residual the steps are long, and the last one says little about the next.
constexpr double steady_residual = 0.1;
/// The parts of a variable's last step, and of a row's last error, that are expected again.
constexpr double momentum = 0.6;
constexpr double persistence = 0.8;
/// How far a row gives way when its multiplier doubles. Much more makes the design swing slowly.
constexpr double row_softness = 0.07;
constexpr double most_extra_softness = 0.3;
/// A curvature, relative to a typical slope, that steadies the variables which hardly matter.
constexpr double inertia = 0.003;

}  // namespace

Steadying::Steadying(const Layout& whole, const Completion& completion,
                     Linearization& linearization, double tolerance)
    : whole_(whole),
      completion_(completion),
      linearization_(linearization),
      tolerance_(tolerance),
      last_step_(whole.variables()),
      drift_(whole.variables()),
      errors_(whole.rows()),
      noise_(whole.rows()),
      margins_(whole.rows()) {}

bool Steadying::is_steady() const { return residual_ < steady_residual; }

void Steadying::adjust(const Step& start) {
  adjust_objective(start);
  adjust_rows(start);
}

// A slope of −2 c t moves the minimizer by t. Where the rows' curvature dwarfs the variable's own
// slope in the objective, the rows fix it, and such a force would only shake the multipliers.
void Steadying::adjust_objective(const Step& start) {
  Subproblem& problem = linearization_.subproblem();
  const double typical = 1.0 / problem.variables();
  const double push = is_steady() && !finishing_ ? boldness_ * momentum : 0;
  const std::span<const double> gradient = completion_.point().gradient;
  curvatures_ = problem.lagrangian(start.multipliers).curvatures;
  for_each_index(problem.variables(), [&](Index i) {
    const double own = gradient[i] * linearization_.sizes()[i] / linearization_.objective_scale();
    problem.objective.slopes[i] -= 2 * std::min(curvatures_[i], std::abs(own)) * push * drift_[i];
    problem.objective.curvatures[i] += inertia * typical;
  });
}

void Steadying::adjust_rows(const Step& start) {
  Subproblem& problem = linearization_.subproblem();
  problem.softness.assign(is_steady() ? problem.rows() : 0, 0.0);
  problem.anchors.assign(start.multipliers.begin(),
                         start.multipliers.begin() + std::ssize(problem.softness));
  const double typical = 1.0 / problem.variables();
  for_each_index(problem.rows(), [&](Index k) {
    const Index j = completion_.rows()[k];
    const double inverse = 1 / linearization_.row_scale(k);
    double shift = margins_[j];
    if (is_steady() && has_sparse_part(j)) {
      const double extra = std::min(0.01 * noise_[j] * inverse * inverse, most_extra_softness);
      problem.softness[k] =
          row_softness / (typical + std::abs(problem.anchors[k])) + extra / typical;
      shift += finishing_ ? 0 : persistence * errors_[j];
    }
    problem.constants[k] += problem.pattern.row(k).empty() ? 0 : shift * inverse;
  });
}

void Steadying::hold_back(std::span<const double> last, std::span<double> proposed) const {
  const double part = is_steady() ? std::max(0.4 * boldness_, 0.05) : 1;
  for_each_index(proposed.size(),
                 [&](Index j) { proposed[j] = last[j] + part * (proposed[j] - last[j]); });
}

void Steadying::observe(const Step& step, const Point& from, const Point& to, double residual,
                        bool stuck) {
  observe_residual(residual, stuck);
  for_each_index(drift_.size(), [&](Index i) {
    drift_[i] = step.t[i] * last_step_[i] < 0 ? 0 : step.t[i];
    last_step_[i] = step.t[i];
  });
  observe_errors(step, from, to);
  widen_margins(to);
}

void Steadying::observe_residual(double residual, bool stuck) {
  residual_ = residual;
  finishing_ = stuck || residual < (finishing_ ? 3 : 1) * tolerance_;
  const bool progresses = !is_steady() || finishing_ || residual < residual_to_beat_;
  fruitless_ += progresses ? 0 : 1;
  if (progresses || fruitless_ == 6) {
    boldness_ *= progresses ? 1 : 0.5;
    residual_to_beat_ = 0.85 * residual;
    fruitless_ = 0;
  }
}

void Steadying::observe_errors(const Step& step, const Point& from, const Point& to) {
  const Subproblem& problem = linearization_.subproblem();
  const double energy = sum_over_indices(
      step.t.size(), [&](Index i) { return curvatures_[i] * step.t[i] * step.t[i]; });
  const double weight = is_steady() && energy > 0 ? 0.3 / energy : 0;
  std::fill(errors_.begin(), errors_.end(), 0.0);
  for_each_index(problem.rows(), [&](Index k) {
    if (const Index j = completion_.rows()[k]; finishing_ || has_sparse_part(j)) {
      const double predicted = problem.row_at(k, step.t) - problem.constants[k];
      errors_[j] = to.rows[j] - from.rows[j] - predicted * linearization_.row_scale(k);
      noise_[j] = 0.7 * noise_[j] + weight * errors_[j] * errors_[j];
    }
  });
}

// A margin grows by twice what is still missing, counted from a little inside the limit.
void Steadying::widen_margins(const Point& point) {
  for_each_index(whole_.rows(), [&](Index j) {
    const double allowed = tolerance_ * point.sizes[j];
    const double missing = std::max(point.rows[j] + (margins_[j] > 0 ? 0.1 * allowed : 0), 0.0);
    const double margin = std::max({margins_[j] + 2 * missing, 0.2 * allowed, 3 * errors_[j]});
    margins_[j] = finishing_ && whole_.kinds[j] == RowKind::inequality ? margin : 0;
  });
}

}  // namespace corbel::detail
