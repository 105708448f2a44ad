#include "solvers/newton/barrier.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"
#include "solvers/newton/cluster_multipliers.hpp"

namespace corbel::detail::newton {
namespace {

/// Lets equalities that repeat each other be solved.
constexpr double dual_regularization = 1e-9;
/// A multiplier stays within this factor of μ/t.
constexpr double off_centre = 1e10;
constexpr double fraction_to_boundary = 0.99;
/// A bold step may go this many times as far as a multiplier allows. One that is held back keeps a
/// part of itself.
constexpr double dual_overshoot = 100;
constexpr double kept_part = 0.1;
/// What that withholds from the multipliers upsets ∇L, so it may be only this many times the error.
constexpr double most_withheld = 3;
/// A bold step may go this many times as far as a slack, a bound or a size's longest move allows.
constexpr double primal_overshoot = 3;
/// In one step, a size changes by a factor of e at most.
constexpr double longest_move = 1;
/// The multipliers' step is at most this many times as long as the variables'. A direction that
/// allows only a tiny step says little about them.
constexpr double longest_dual_lead = 5;
/// A corrector aims a product at this part of μ, but raises its target by no more than this many
/// times the product or μ: further out, the linearization is no guide.
constexpr double least_product = 0.5;
constexpr double strongest_correction = 3;
/// The couplings miss a prediction by up to this many times what the rows do.
constexpr double coupling_surprise = 10;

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
                 double parameter)
    : kinds_(layout.kinds),
      model_(model),
      parameter_(parameter),
      slacks_(layout.rows()),
      slack_changes_(layout.rows()),
      multipliers_(layout.rows() + 1),
      sides_{Side{1, layout.rows(), model.lower(), Vector(layout.variables()),
                  Vector(layout.variables())},
             Side{-1, layout.rows() + layout.variables(), model.upper(), Vector(layout.variables()),
                  Vector(layout.variables())}} {
  for_each_bound(sides_, [&](Side& side, Index i) {
    side.multipliers[i] = parameter / side.distance(here, i);
    ++bounds_;
  });
}

void Barrier::retain(const std::vector<char>& retained, const Position& here, double least_slack) {
  inequalities_.clear();
  equalities_.clear();
  for (Index j = 0; j < std::ssize(kinds_); ++j) {
    if (kinds_[j] == RowKind::equality) {
      equalities_.push_back(j);
    } else if (retained[j] == 0) {
      slacks_[j] = multipliers_[j] = 0;
    } else {
      inequalities_.push_back(j);
      if (slacks_[j] == 0) {
        slacks_[j] = std::max(-here.rows[j], least_slack);
        multipliers_[j] = parameter_ / slacks_[j];
      }
    }
  }
}

Vector Barrier::dual_residual(const Derivatives& derivatives) const {
  Vector residual = derivatives.lagrangian;
  for (const Side& side : sides_) {
    add_multiple(-side.sign, side.multipliers, residual);
  }
  return residual;
}

Vector Barrier::fit_clusters(const Position& here, const Derivatives& derivatives) {
  multipliers_.resize(derivatives.lifted.jacobian.rows());
  return fit_cluster_multipliers(derivatives, here.rows, surprise_, dual_residual(derivatives),
                                 multipliers_);
}

Barrier::Error Barrier::error(const Position& here, const Derivatives& derivatives) const {
  Error error;
  const auto add = [&](double residual, double size = 1) {
    error.largest = std::max(error.largest, std::abs(residual) / std::max(1.0, size));
    error.norm += residual * residual;
  };
  const Vector dual = dual_residual(derivatives);
  for (Index i = 0; i < std::ssize(dual); ++i) {
    add(dual[i], std::abs(derivatives.gradient[i]));
  }
  for (const Index j : equalities_) {
    add(here.rows[j]);
  }
  for (const Index j : inequalities_) {
    add(std::max(here.rows[j], 0.0));
    add(multipliers_[j] * here.rows[j] + parameter_, multipliers_[j]);
  }
  for_each_bound(sides_, [&](const Side& side, Index i) {
    add(side.multipliers[i] * side.distance(here, i) - parameter_);
  });
  error.norm = std::sqrt(error.norm);
  return error;
}

/// A coupling linearizes T Z + Z T = 2μ I at a diagonal T and Z, after Alizadeh, Haeberly and
/// Overton. That keeps the curvature of a lone active mode even far from the central path.
void Barrier::add_rows(const Position& here, KktEquations& equations) const {
  const LiftedDerivatives& lifted = equations.derivatives.lifted;
  equations.dual_diagonal.resize(lifted.jacobian.rows());
  equations.primal.resize(lifted.jacobian.rows());
  const auto add = [&](Index row, double diagonal, double residual) {
    equations.rows.push_back(row);
    equations.dual_diagonal[row] = diagonal;
    equations.primal[row] = residual;
    lifted.jacobian.for_each_entry(row, [&](Index column, double slope) {
      if (column < lifted.variables) {
        equations.metric[column] += std::abs(multipliers_[row] * slope);
      }
    });
  };
  for (const Index j : equalities_) {
    add(j, dual_regularization, here.rows[j]);
  }
  for (const Index j : inequalities_) {
    add(j, slacks_[j] / multipliers_[j] + 1e-3 * dual_regularization,
        here.rows[j] + parameter_ / multipliers_[j]);
  }
  for (const Cluster& cluster : equations.derivatives.clusters) {
    for (Index a = 0; a < cluster.size(); ++a) {
      for (Index b = 0; b < a; ++b) {
        const auto [i, j] = std::pair(cluster.rows[a], cluster.rows[b]);
        const double diagonal =
            (slacks_[i] + slacks_[j]) / (2 * (multipliers_[i] + multipliers_[j]));
        add(cluster.entry(a, b), diagonal, -diagonal * multipliers_[cluster.entry(a, b)]);
      }
    }
  }
}

KktEquations Barrier::equations(const Position& here, const Derivatives& derivatives) const {
  KktEquations equations{.derivatives = derivatives,
                         .diagonal = dual_residual(derivatives),
                         .metric = Vector(derivatives.lifted.variables),
                         .dual = derivatives.lagrangian};
  add_rows(here, equations);
  for (Index i = 0; i < derivatives.lifted.variables; ++i) {
    // The residual's own share of a logarithm's curvature would send the step the wrong way.
    equations.diagonal[i] = model_.is_logarithmic(i) ? std::max(-equations.diagonal[i], 0.0) : 0;
    equations.diagonal[i] += model_.is_fixed(i) ? 1 : 0;
    const double own =
        std::max({std::abs(derivatives.gradient[i]), equations.metric[i] / 2, parameter_});
    equations.metric[i] = model_.is_sizing() ? own : 1;
  }
  for_each_bound(sides_, [&](const Side& side, Index i) {
    equations.diagonal[i] += side.multipliers[i] / side.distance(here, i);
    equations.dual[i] -= side.sign * parameter_ / side.distance(here, i);
  });
  return equations;
}

double Barrier::aim(const Position& here, const Step& step, bool is_cautious) {
  const double primal_reach = is_cautious ? fraction_to_boundary : primal_overshoot;
  const double dual_reach = is_cautious ? fraction_to_boundary : dual_overshoot;
  double length = 1;
  dual_length_ = 1;
  for (const Index j : inequalities_) {
    const double z = multipliers_[j];
    slack_changes_[j] =
        (parameter_ + step.correction(j) - slacks_[j] * (z + step.multipliers[j])) / z;
    limit_length(length, slacks_[j], slack_changes_[j], primal_reach);
    limit_length(dual_length_, z, step.multipliers[j], dual_reach);
  }
  for_each_bound(sides_, [&](Side& side, Index i) {
    const double distance = side.distance(here, i);
    const double move = side.sign * step.variables[i];
    const double target = parameter_ + step.correction(side.first_pair + i);
    side.changes[i] = (target - side.multipliers[i] * (distance + move)) / distance;
    limit_length(length, distance, move, primal_reach);
    limit_length(dual_length_, side.multipliers[i], side.changes[i], dual_reach);
  });
  for (Index i = 0; i < std::ssize(step.variables); ++i) {
    if (model_.is_logarithmic(i)) {
      limit_length(length, longest_move, -std::abs(step.variables[i]), primal_reach);
    }
  }
  return length;
}

bool Barrier::correct(const Position& here, Step& step, KktEquations& equations) const {
  step.corrections.resize(slacks_.size() + 2 * step.variables.size());
  std::ranges::fill(equations.primal, 0.0);
  std::ranges::fill(equations.dual, 0.0);
  bool has_negative = false;
  const auto raise = [&](Index pair, double before, double after) {
    has_negative = has_negative || after < 0;
    const double rise = std::clamp(least_product * parameter_ - after, 0.0,
                                   strongest_correction * std::max(before, parameter_));
    step.corrections[pair] += rise;
    return rise;
  };
  for (const Index j : inequalities_) {
    const double z = multipliers_[j];
    const double after = (slacks_[j] + slack_changes_[j]) * (z + step.multipliers[j]);
    equations.primal[j] = raise(j, slacks_[j] * z, after) / z;
  }
  for_each_bound(sides_, [&](const Side& side, Index i) {
    const double distance = side.distance(here, i);
    const double z = side.multipliers[i];
    const double after = (distance + side.sign * step.variables[i]) * (z + side.changes[i]);
    equations.dual[i] -= side.sign * raise(side.first_pair + i, distance * z, after) / distance;
  });
  return has_negative;
}

double Barrier::least_left(double slack) const {
  return std::clamp(10 * parameter_, (1 - fraction_to_boundary) * slack, kept_part * slack);
}

void Barrier::move(const Position& here, const KktStep& step, double length,
                   Vector& variables) const {
  variables = here.variables;
  for (Index i = 0; i < std::ssize(variables); ++i) {
    const double longest = model_.is_logarithmic(i) ? longest_move : HUGE_VAL;
    variables[i] += std::clamp(length * step.variables[i], -longest, longest);
  }
  for_each_bound(sides_, [&](const Side& side, Index i) {
    const double least = least_left(side.distance(here, i));
    if (side.sign * (variables[i] - side.bounds[i]) < least) {
      variables[i] = side.bounds[i] + side.sign * least;
    }
  });
}

double Barrier::slope(const Position& here, const Derivatives& derivatives,
                      const KktStep& step) const {
  double relative = sum_over_indices(inequalities_.size(), [&](Index k) {
    return slack_changes_[inequalities_[k]] / slacks_[inequalities_[k]];
  });
  for_each_bound(sides_, [&](const Side& side, Index i) {
    relative += side.sign * step.variables[i] / side.distance(here, i);
  });
  return dot_product(derivatives.gradient, step.variables) - parameter_ * relative;
}

/// A slack below the row's own is raised to it, which lowers both measures.
double Barrier::slack_at(const Position& position, Index row, double length) const {
  return std::max(
      {slacks_[row] + length * slack_changes_[row], least_left(slacks_[row]), -position.rows[row]});
}

Filter::Measures Barrier::measure(const Position& position, double length) const {
  double logarithms = sum_over_indices(inequalities_.size(), [&](Index k) {
    return std::log(slack_at(position, inequalities_[k], length));
  });
  for_each_bound(sides_, [&](const Side& side, Index i) {
    logarithms += std::log(side.distance(position, i));
  });
  const double violation = sum_over_indices(slacks_.size(), [&](Index j) {
    const double row = position.rows[j];
    return kinds_[j] == RowKind::equality
               ? std::abs(row)
               : std::max(0.0, row + (slacks_[j] > 0 ? slack_at(position, j, length) : 0));
  });
  return {violation, position.objective - parameter_ * logarithms};
}

/// The rows stand in the order of their modes, which a step does not change.
void Barrier::diagonalize(const Cluster& cluster, const KktStep& step, double length,
                          Vector& multipliers) {
  Vector slacks = cluster_eigenvalues(cluster, [&](Index row, bool is_coupling) {
    return is_coupling ? -length * step.rows[row] : slacks_[row] + length * slack_changes_[row];
  });
  const Vector values = cluster_eigenvalues(cluster, [&](Index row, bool is_coupling) {
    return (is_coupling ? 0.5 : 1) * multipliers[row];
  });
  for (Index rank = 0; rank < cluster.size(); ++rank) {
    const Index row = cluster.rows[cluster.is_upper_limit ? rank : cluster.size() - 1 - rank];
    slack_changes_[row] = (slacks[rank] - slacks_[row]) / length;
    multipliers[row] = values[cluster.size() - 1 - rank];
  }
}

double Barrier::withheld(const KktStep& step) const {
  double square = 0;
  const auto add = [&](double multiplier, double change) {
    const double shortfall = std::min((1 - kept_part) * multiplier + dual_length_ * change, 0.0);
    square += shortfall * shortfall;
  };
  for (const Index j : inequalities_) {
    add(multipliers_[j], step.multipliers[j]);
  }
  for_each_bound(sides_,
                 [&](const Side& side, Index i) { add(side.multipliers[i], side.changes[i]); });
  return std::sqrt(square);
}

void Barrier::advance(const Position& position, const Derivatives& derivatives, const KktStep& step,
                      double length, const Error& error) {
  const auto held_back = [&](double multiplier, double before, double slack) {
    return std::clamp(std::max(multiplier, kept_part * before), parameter_ / (off_centre * slack),
                      off_centre * parameter_ / slack);
  };
  dual_length_ = std::min(dual_length_, longest_dual_lead * length);
  while (withheld(step) > most_withheld * error.norm) {
    dual_length_ *= 0.7;
  }
  Vector reached = multipliers_;
  add_multiple(dual_length_, std::span(step.multipliers).first(reached.size()), reached);
  surprise_ = 0;
  for (const Cluster& cluster : derivatives.clusters) {
    diagonalize(cluster, step, length, reached);
    for (Index a = 0; a < cluster.size(); ++a) {
      const Index row = cluster.rows[a];
      const double miss = position.rows[row] + slacks_[row] + length * slack_changes_[row];
      surprise_ = std::max(surprise_, coupling_surprise * std::abs(miss));
      for (Index b = 0; b < a; ++b) {
        surprise_ = std::max(surprise_, length * std::abs(step.rows[cluster.entry(a, b)]));
      }
    }
  }
  multipliers_.resize(kinds_.size() + 1);
  for_each_index(inequalities_.size(), [&](Index k) {
    const Index j = inequalities_[k];
    slacks_[j] = slack_at(position, j, length);
    slack_changes_[j] = 0;
    multipliers_[j] = held_back(reached[j], multipliers_[j], slacks_[j]);
  });
  for (const Index j : equalities_) {
    multipliers_[j] += length * step.multipliers[j];
  }
  for_each_bound(sides_, [&](Side& side, Index i) {
    side.multipliers[i] = held_back(side.multipliers[i] + dual_length_ * side.changes[i],
                                    side.multipliers[i], side.distance(position, i));
  });
}

}  // namespace corbel::detail::newton
