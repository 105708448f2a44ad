#include "solvers/newton/barrier.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"
#include "solvers/newton/tune.hpp"

namespace corbel::detail::newton {
namespace {

/// Lets equalities that repeat each other be solved: the dual regularization.
constexpr double least_softness = 1e-9;
/// A multiplier stays within this factor of μ/t.
constexpr double off_centre = 1e10;

void limit_length(double& length, double value, double change, double fraction) {
  if (length * change < -fraction * value) {
    length = -fraction * value / change;
  }
}

}  // namespace

template <class Sides, class Use>
void Barrier::for_each_bound(Sides& sides, Use&& use) {
  for (auto& side : sides) {
    for (Index i = 0; i < std::ssize(side.bounds); ++i) {
      if (std::isfinite(side.bounds[i])) {
        use(side, i);
      }
    }
  }
}

Barrier::Barrier(const Layout& layout, const ScaledModel& model, const Position& here,
                 double parameter, double least_slack)
    : kinds_(layout.kinds),
      model_(model),
      parameter_(parameter),
      slacks_(layout.rows()),
      slack_changes_(layout.rows()),
      multipliers_(layout.rows()),
      sides_{Side{1, model.lower(), Vector(layout.variables()), Vector(layout.variables())},
             Side{-1, model.upper(), Vector(layout.variables()), Vector(layout.variables())}} {
  for (Index j = 0; j < layout.rows(); ++j) {
    if (has_slack(j)) {
      slacks_[j] = std::max({-here.rows[j], least_slack, TUNE(VSLACK, 0) * here.rows[j]});
      multipliers_[j] = parameter / slacks_[j];
      ++pairs_;
    }
  }
  for_each_bound(sides_, [&](Side& side, Index i) {
    side.multipliers[i] = parameter / side.distance(here, i);
    ++pairs_;
  });
}

Vector Barrier::dual_residual(const Derivatives& derivatives) const {
  Vector residual = derivatives.lagrangian;
  for (const Side& side : sides_) {
    add_multiple(-side.sign, side.multipliers, residual);
  }
  return residual;
}

Barrier::Error Barrier::error(const Position& here, const Derivatives& derivatives) const {
  Error error;
  const auto add = [&](double residual, double weight = 1) {
    error.largest = std::max(error.largest, weight * std::abs(residual));
    error.norm += residual * residual;
  };
  const Vector dual = dual_residual(derivatives);
  for (Index i = 0; i < std::ssize(dual); ++i) {
    add(dual[i], 1 / std::max(1.0, TUNE(RELERR, 1) * std::abs(derivatives.gradient[i])));
  }
  for (Index j = 0; j < std::ssize(slacks_); ++j) {
    add(has_slack(j) ? std::max(here.rows[j], 0.0) : here.rows[j]);
    add(has_slack(j) ? multipliers_[j] * here.rows[j] + parameter_ : 0, 1 / std::max(1.0, TUNE(RELERR, 1) * multipliers_[j]));
  }
  for_each_bound(sides_, [&](const Side& side, Index i) {
    add(side.multipliers[i] * side.distance(here, i) - parameter_);
  });
  error.norm = std::sqrt(error.norm);
  return error;
}

KktEquations Barrier::equations(const Position& here, const Derivatives& derivatives) const {
  const LiftedDerivatives& lifted = derivatives.lifted;
  KktEquations equations{.derivatives = derivatives,
                         .diagonal = dual_residual(derivatives),
                         .metric = Vector(lifted.variables + lifted.outputs),
                         .dual = derivatives.lagrangian,
                         .softness = Vector(slacks_.size()),
                         .primal = here.rows};
  for (Index j = 0; j < std::ssize(slacks_); ++j) {
    equations.softness[j] = has_slack(j) ? slacks_[j] / multipliers_[j] + 1e-3 * least_softness : least_softness;
    equations.primal[j] += has_slack(j) ? parameter_ / multipliers_[j] : 0;
    lifted.jacobian.for_each_entry(j, [&](Index column, double slope) {
      equations.metric[column] += std::abs(multipliers_[j] * slope);
    });
  }
  equations.metric.resize(lifted.variables);
  for (Index i = 0; i < lifted.variables; ++i) {
    // The residual's own share of a logarithm's curvature would send the step the wrong way.
    const double residual = equations.diagonal[i];
    equations.diagonal[i] = model_.is_logarithmic(i) ? std::max(-residual, 0.0) + TUNE(LM, 0) * std::abs(residual) : 0;
    equations.diagonal[i] += model_.is_fixed(i) ? 1 : 0;
    const double own = std::max({std::abs(derivatives.gradient[i]), TUNE(MROW, 0.5) * equations.metric[i], parameter_, TUNE(MFLOOR, 0)});
    equations.metric[i] = model_.is_sizing() ? own : 1;
  }
  for_each_bound(sides_, [&](const Side& side, Index i) {
    equations.diagonal[i] += side.multipliers[i] / side.distance(here, i);
    equations.dual[i] -= side.sign * parameter_ / side.distance(here, i);
  });
  return equations;
}

Barrier::Lengths Barrier::aim(const Position& here, const KktStep& step) {
  const double fraction = std::max(TUNE(TAU, 0.99), TUNE(TAUMU, 0) * (1 - parameter_));
  Lengths lengths;
  for (Index j = 0; j < std::ssize(slacks_); ++j) {
    if (has_slack(j)) {
      const double z = multipliers_[j];
      slack_changes_[j] = (parameter_ - slacks_[j] * (z + step.multipliers[j])) / z;
      limit_length(lengths.primal, slacks_[j], slack_changes_[j], fraction);
      limit_length(lengths.dual, z, step.multipliers[j], fraction);
    }
  }
  for_each_bound(sides_, [&](Side& side, Index i) {
    const double distance = side.distance(here, i);
    const double move = side.sign * step.variables[i];
    side.changes[i] = (parameter_ - side.multipliers[i] * (distance + move)) / distance;
    limit_length(lengths.primal, distance, move, fraction);
    limit_length(lengths.dual, side.multipliers[i], side.changes[i], fraction);
  });
  for (Index i = 0; i < std::ssize(step.variables); ++i) {
    if (model_.is_logarithmic(i)) {
      limit_length(lengths.primal, TUNE(MOVE, 1), -std::abs(step.variables[i]), 1);
    }
  }
  return lengths;
}

double Barrier::slope(const Position& here, const Derivatives& derivatives,
                      const KktStep& step) const {
  double relative = sum_over_indices(
      slacks_.size(), [&](Index j) { return has_slack(j) ? slack_changes_[j] / slacks_[j] : 0; });
  for_each_bound(sides_, [&](const Side& side, Index i) {
    relative += side.sign * step.variables[i] / side.distance(here, i);
  });
  return dot_product(derivatives.gradient, step.variables) - parameter_ * relative;
}

/// A slack below the row's own is raised to it, which lowers both measures.
double Barrier::slack_at(const Position& position, Index row, double length) const {
  const double slack = slacks_[row] + length * slack_changes_[row];
  return -position.rows[row] > TUNE(RESET, 1) * slack ? -position.rows[row] : slack;
}

Filter::Measures Barrier::measure(const Position& position, double length) const {
  double logarithms = sum_over_indices(slacks_.size(), [&](Index j) {
    return has_slack(j) ? std::log(slack_at(position, j, length)) : 0;
  });
  for_each_bound(sides_, [&](const Side& side, Index i) {
    logarithms += std::log(side.distance(position, i));
  });
  const double violation = sum_over_indices(slacks_.size(), [&](Index j) {
    return std::abs(position.rows[j] + (has_slack(j) ? slack_at(position, j, length) : 0));
  });
  return {violation, position.objective - parameter_ * logarithms};
}

void Barrier::advance(const Position& position, const KktStep& step, Lengths lengths) {
  const auto centred = [&](double multiplier, double slack) {
    return std::clamp(multiplier, parameter_ / (TUNE(CENTRE, off_centre) * slack), off_centre * parameter_ / slack);
  };
  for_each_index(slacks_.size(), [&](Index j) {
    if (has_slack(j)) {
      slacks_[j] = slack_at(position, j, lengths.primal);
      slack_changes_[j] = 0;
      multipliers_[j] = centred(multipliers_[j] + lengths.dual * step.multipliers[j], slacks_[j]);
    } else {
      multipliers_[j] += lengths.primal * step.multipliers[j];
    }
  });
  for_each_bound(sides_, [&](Side& side, Index i) {
    side.multipliers[i] =
        centred(side.multipliers[i] + lengths.dual * side.changes[i], side.distance(position, i));
  });
}

}  // namespace corbel::detail::newton
