#include "solvers/interpolation/step_search.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail {

StepSearch::StepSearch(Run& run)
    : run_(run), penalties_(run.layout().rows()), saturated_(run.layout().rows()) {}

StepSearch::Outcome StepSearch::search(const Stencil& stencil, const LocalModel& model) {
  const Point& centre = stencil.centre();
  weigh_rows(stencil);
  radius_ = std::max(radius_, stencil.width());
  for (double& penalty : penalties_) {
    penalty /= 2;
  }
  Outcome outcome;
  do {
    const std::optional<LocalModel::Step> descent = model.descent(radius_, centre.rows);
    outcome.restores = !descent;
    const LocalModel::Step step = descent ? *descent : model.restoration(radius_, weights_);
    outcome.length = max_norm(step.move);
    for (std::size_t j = 0; descent && j < penalties_.size(); ++j) {
      penalties_[j] = std::max(penalties_[j], 1.5 * std::abs(step.multipliers[j]));
    }
    const double before = merit(centre, outcome.restores);
    const double promised = step.gain + (descent ? before - centre.objective : 0);
    const double rounding = 1e-15 * std::abs(before);

    Point trial{.x = stencil.at(step.move)};
    ++outcome.trials;
    if (trial.x != centre.x && !run_.evaluate(trial)) {
      if (descent) {
        correct(stencil, model, step.move, trial);
      }
      const double gained = before - merit(trial, outcome.restores);
      if (gained >= 1e-3 * std::max(promised, 0.0) - rounding) {
        outcome.as_predicted = outcome.trials == 1 && std::abs(gained - promised) < 0.3 * promised;
        outcome.gains = gained > rounding;
        outcome.point = std::move(trial);
        radius_ = gained > 0.5 * promised ? std::max(radius_, 2 * outcome.length) : radius_;
        std::transform(step.multipliers.begin(), step.multipliers.end(), saturated_.begin(),
                       [](double multiplier) { return multiplier != 0; });
        return outcome;
      }
    }
    radius_ = outcome.length / 2;
  } while (radius_ > 0.1 * stencil.width() && !run_.should_stop());
  return outcome;
}

void StepSearch::correct(const Stencil& stencil, const LocalModel& model, std::vector<double> move,
                         Point& trial) {
  const double enough = 0.01 * run_.options().feasibility;
  for (int round = 0; round < 4 && max_violation(run_.layout(), trial) > enough; ++round) {
    const auto step = model.descent(radius_, model.pulled_back(trial.rows, move));
    if (!step) {
      return;
    }
    Point corrected{.x = stencil.at(step->move)};
    if (run_.evaluate(corrected) || merit(corrected, false) >= merit(trial, false)) {
      return;
    }
    trial = std::move(corrected);
    move = step->move;
  }
}

double StepSearch::excess(const Point& point, Index row) const {
  const double value = point.rows[row];
  return run_.layout().kinds[row] == RowKind::equality ? std::abs(value) : std::max(value, 0.0);
}

double StepSearch::merit(const Point& point, bool restores) const {
  double sum = restores ? 0 : point.objective;
  for (Index j = 0; j < run_.layout().rows(); ++j) {
    sum += restores ? std::pow(weights_[j] * excess(point, j), 2) / 2
                    : penalties_[j] * excess(point, j);
  }
  return sum;
}

/// The weights are set once, so that restoring steps all reduce one and the same measure.
void StepSearch::weigh_rows(const Stencil& stencil) {
  for (std::size_t j = weights_.size(); j < penalties_.size(); ++j) {
    double scale = stencil.centre().sizes[j];
    for (std::size_t k = 0; k < stencil.axes().size(); ++k) {
      scale = std::max(scale, std::abs(stencil.slope(j + 1, k)));
    }
    weights_.push_back(1 / scale);
  }
}

}  // namespace corbel::detail
