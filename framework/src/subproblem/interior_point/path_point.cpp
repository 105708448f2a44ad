#include "subproblem/interior_point/path_point.hpp"

#include <algorithm>
#include <cmath>

#include "subproblem/lanes.hpp"

namespace corbel::detail {
namespace {

/// In one step, a slack or a multiplier keeps at least this part of itself.
constexpr double least_kept = 0.005;
/// A floor under E, relative to 1/u, which keeps the system solvable when active rows are
/// dependent.
constexpr double regularization = 1e-12;
/// How far the closed-form minimizer may move a variable onto its bound.
constexpr double snap = 5e-9;

void gather(const std::vector<double>& whole, const std::vector<Index>& where,
            std::vector<double>& part) {
  for (std::size_t k = 0; k < where.size(); ++k) {
    part[k] = whole[where[k]];
  }
}

/// Of the s > 0 with multiplier μ/s, the one that keeps s − multiplier/typical equal to `lead`.
double centred(double lead, double mu_over_typical) {
  const double half_sum = (std::abs(lead) + std::sqrt(lead * lead + 4 * mu_over_typical)) / 2;
  return lead > 0 ? half_sum : mu_over_typical / half_sum;
}

struct ErrorTally {
  Tally gap;
  Tally stationarity;
  Tally infeasibility;
  Tally multipliers;

  [[nodiscard]] PathError total() const {
    return {gap.sum(), stationarity.sum(), infeasibility.max(), multipliers.sum()};
  }
};

/// A slack and its multiplier, with the Newton step of the slack.
struct Motion {
  double value;
  double inverse;
  double multiplier;
  double change;

  /// The Newton step of the multiplier, towards value · multiplier = μ.
  [[nodiscard]] double multiplier_change(double mu) const {
    return (mu - multiplier * change) * inverse - multiplier;
  }
  [[nodiscard]] double multiplier_after(double mu, double length) const {
    return larger(multiplier + length * multiplier_change(mu), least_kept * multiplier);
  }
  [[nodiscard]] double value_after(double length) const {
    return larger(value + length * change, least_kept * value);
  }
};

}  // namespace

void PathError::operator+=(const PathError& other) {
  gap += other.gap;
  stationarity += other.stationarity;
  infeasibility = std::max(infeasibility, other.infeasibility);
  multipliers += other.multipliers;
}

PathPoint::PathPoint(Family family)
    : family_(std::move(family)),
      variables_(family_.own_variables * family_.lanes),
      rows_(family_.own_rows * family_.lanes) {
  const auto resize = [](Index size, auto&... arrays) { (arrays.resize(size), ...); };
  resize(variables_, objective_.slopes, objective_.curvatures, below_.value, below_.multiplier,
         above_.value, above_.multiplier);
  resize(variables_ + family_.shared() * family_.lanes, t_, beta_, gradient_,
         system_.hessian_diagonal, system_.primal);
  resize(rows_, constants_, slack_cost_, slack_.value, slack_.multiplier, elastic_.value,
         elastic_.multiplier, system_.weight);
  resize(rows_ + family_.shares() * family_.lanes, multipliers_, system_.dual);
  resize(family_.shape.entries() * family_.lanes, terms_.slopes, terms_.curvatures,
         system_.jacobian);
}

void PathPoint::load(const Subproblem& problem, const Step& start, double typical) {
  elastic_cost_ = problem.elastic_cost;
  typical_ = typical;
  gather(problem.beta, family_.variables, beta_);
  gather(problem.objective.slopes, family_.variables, objective_.slopes);
  gather(problem.objective.curvatures, family_.variables, objective_.curvatures);
  gather(problem.terms.slopes, family_.entries, terms_.slopes);
  gather(problem.terms.curvatures, family_.entries, terms_.curvatures);
  gather(problem.constants, family_.rows, constants_);
  gather(start.multipliers, family_.rows, multipliers_);
  for (Index k = 0; k < variables_; ++k) {
    const Index i = family_.variables[k];
    t_[k] = std::clamp(start.t[i], problem.lower[i], problem.upper[i]);
    below_.value[k] = t_[k] - problem.lower[i];
    above_.value[k] = problem.upper[i] - t_[k];
  }

  for (Index k = 0; k < rows_; ++k) {
    slack_cost_[k] = problem.kinds[family_.rows[k]] == RowKind::equality ? elastic_cost_ : 0;
  }
}

void PathPoint::store(const Subproblem& problem, Step& step) const {
  for (Index k = 0; k < variables_; ++k) {
    const Index i = family_.variables[k];
    const double lower = problem.lower[i];
    const double upper = problem.upper[i];
    step.t[i] = std::clamp(t_[k], lower, upper);
    if (std::min(below_.value[k], above_.value[k]) < snap) {
      // The Lagrangian's own term for this variable, recovered from its derivatives at t.
      const ConlinTerm conlin(t_[k], beta_[k]);
      const double barrier =
          below_.multiplier[k] / below_.value[k] + above_.multiplier[k] / above_.value[k];
      const double c = std::max(system_.hessian_diagonal[k] - barrier, 0.0) / conlin.curvature;
      const double exact = minimizer(gradient_[k] - c * conlin.slope, c, beta_[k], lower, upper);
      step.t[i] = std::abs(exact - t_[k]) < snap ? exact : step.t[i];
    }
  }
  for (Index k = 0; k < rows_; ++k) {
    const bool idle = slack_cost_[k] == 0 && multipliers_[k] < 1e-3 * typical_ * slack_.value[k];
    step.multipliers[family_.rows[k]] = idle ? 0 : multipliers_[k];
  }
}

void PathPoint::follow(const PathPoint& parent) {
  const Index lanes = family_.lanes;
  for (Index link = 0; link < family_.shared(); ++link) {
    const Index i = family_.linked_variables[link];
    std::fill_n(&t_[variables_ + link * lanes], lanes, parent.t_[i]);
    std::fill_n(&beta_[variables_ + link * lanes], lanes, parent.beta_[i]);
  }
  for (Index link = 0; link < family_.shares(); ++link) {
    std::fill_n(&multipliers_[rows_ + link * lanes], lanes,
                parent.multipliers_[family_.linked_rows[link]]);
  }
}

CORBEL_KERNEL void PathPoint::evaluate(double mu) {
  const Index lanes = family_.lanes;
  const Pattern& shape = family_.shape;
  const auto columns = static_cast<Index>(t_.size());
  // Until the end, `primal` holds 1/(1 + β t), and `gradient_` and `hessian_diagonal` the sums of a
  // and c.
  std::vector<double>& inverse = system_.primal;
  std::vector<double>& values = system_.dual;
  std::vector<double>& curvatures = system_.hessian_diagonal;
  each(columns, [&](Index k) { inverse[k] = 1 / (1 + beta_[k] * t_[k]); });
  // The barrier would draw a variable that nothing else holds to the middle of its limits, and the
  // path would bend sharply to bring it back. A proximal term that fades with μ keeps it near.
  const double proximal_weight = 10 * mu;
  each(variables_, [&](Index k) {
    gradient_[k] = objective_.slopes[k];
    curvatures[k] = objective_.curvatures[k] + proximal_weight;
  });
  each(rows_, [&](Index k) { values[k] = constants_[k]; });
  std::fill(gradient_.begin() + variables_, gradient_.end(), 0.0);
  std::fill(curvatures.begin() + variables_, curvatures.end(), 0.0);
  std::fill(values.begin() + rows_, values.end(), 0.0);

  for (Index row = 0; row < shape.rows(); ++row) {
    for (Index entry = shape.begin(row); entry < shape.end(row); ++entry) {
      const std::size_t j = row * lanes;
      const std::size_t i = shape.columns[entry] * lanes;
      const std::size_t k = entry * lanes;
      each(lanes, [&](Index l) {
        const double a = terms_.slopes[k + l];
        const double c = terms_.curvatures[k + l];
        const double chord = c * t_[i + l] * inverse[i + l];
        values[j + l] += (a + chord) * t_[i + l];
        system_.jacobian[k + l] = a + chord * (1 + inverse[i + l]);
        gradient_[i + l] += multipliers_[j + l] * a;
        curvatures[i + l] += multipliers_[j + l] * c;
      });
    }
  }
  each(columns, [&](Index k) {
    gradient_[k] += curvatures[k] * t_[k] * inverse[k] * (1 + inverse[k]);
    curvatures[k] *= 2 * inverse[k] * inverse[k] * inverse[k];
  });
}

CORBEL_KERNEL void PathPoint::total_shares() {
  shares_.clear();
  const auto total = [&](const std::vector<double>& items, std::size_t first) {
    for (std::size_t k = first; k < items.size(); k += family_.lanes) {
      shares_.push_back(sum_of(family_.lanes, [&](Index l) { return items[k + l]; }));
    }
  };
  total(gradient_, variables_);
  total(system_.hessian_diagonal, variables_);
  total(system_.dual, rows_);
}

void PathPoint::collect(const PathPoint& child) {
  auto share = child.shares_.begin();
  const auto add = [&](std::vector<double>& sums, const std::vector<Index>& links) {
    for (const Index link : links) {
      sums[link] += *share++;
    }
  };
  add(gradient_, child.family_.linked_variables);
  add(system_.hessian_diagonal, child.family_.linked_variables);
  add(system_.dual, child.family_.linked_rows);
}

CORBEL_KERNEL PathError PathPoint::misfit() const {
  ErrorTally error;
  each_tallied(variables_, [&](Index k, Index part) {
    const double below = below_.value[k];
    const double above = above_.value[k];
    const double room = smaller(gradient_[k] > 0 ? below : above, 1);
    error.stationarity.add(part, std::abs(gradient_[k]) * room);
  });
  each_tallied(rows_, [&](Index k, Index part) {
    const double value = system_.dual[k];
    error.gap.add(part, std::abs(multipliers_[k] * value));
    error.infeasibility.raise(part, slack_cost_[k] > 0 ? std::abs(value) : value);
    error.multipliers.add(part, std::abs(multipliers_[k]));
  });
  return error.total();
}

CORBEL_KERNEL void PathPoint::centre(double mu) {
  const double per_typical = 1 / typical_;
  const double far_side = centred(0, mu * per_typical);
  each(variables_, [&](Index k) {
    const double below = below_.value[k];
    const double above = above_.value[k];
    const double slope = gradient_[k];
    const double near_side = centred(-std::abs(slope) * per_typical, mu * per_typical);
    const double least_below = smaller(slope > 0 ? near_side : far_side, (below + above) / 4);
    const double least_above = smaller(slope > 0 ? far_side : near_side, (below + above) / 4);
    const double move = larger(least_below - below, 0) - larger(least_above - above, 0);
    t_[k] += move;
    below_.value[k] = larger(below + move, least_below);
    above_.value[k] = larger(above - move, least_above);
    const auto [per_below, per_above] = Inverses(below_.value[k], above_.value[k]);
    below_.multiplier[k] = mu * per_below;
    above_.multiplier[k] = mu * per_above;
  });
  const double d = elastic_cost_;
  each(rows_, [&](Index k) {
    const double cost = slack_cost_[k];
    const double u = smaller(larger(multipliers_[k], -cost / 2), d / 2);
    const double slack =
        centred(larger(-system_.dual[k], 0) - (u + cost) * per_typical, mu * per_typical);
    const auto [per_slack, per_multiplier] = Inverses(slack, d - u);
    slack_.value[k] = slack;
    slack_.multiplier[k] = mu * per_slack;
    multipliers_[k] = cost > 0 ? u : mu * per_slack;
    elastic_.multiplier[k] = d - u;
    elastic_.value[k] = mu * per_multiplier;
  });
}

// The multipliers of s and z are u + (d + 2 d s, in an equality) and d + 2 d z − u.
auto PathPoint::row_steps(Index k, double mu, double d, double du) const {
  struct Steps {
    double slack;
    double elastic;
    /// d(elastic − slack)/du
    double give;
  };
  const double s = slack_.value[k];
  const double z = elastic_.value[k];
  const double u = multipliers_[k] + du;
  const double cost = slack_cost_[k];
  const auto [for_s, for_z] =
      Inverses(slack_.multiplier[k] + 2 * cost * s, elastic_.multiplier[k] + 2 * d * z);
  return Steps{(mu - s * (cost + 2 * cost * s + u)) * for_s, (mu - z * (d + 2 * d * z - u)) * for_z,
               s * for_s + z * for_z};
}

CORBEL_KERNEL PathError PathPoint::aim(double mu) {
  ErrorTally error;
  each_tallied(variables_, [&](Index k, Index part) {
    const double below = below_.multiplier[k];
    const double above = above_.multiplier[k];
    const auto [per_below, per_above] = Inverses(below_.value[k], above_.value[k]);
    error.gap.add(part, below_.value[k] * below + above_.value[k] * above);
    error.stationarity.add(part, std::abs(gradient_[k] - below + above));
    system_.hessian_diagonal[k] += below * per_below + above * per_above;
    system_.primal[k] = mu * (per_below - per_above) - gradient_[k];
  });
  const double d = elastic_cost_;
  const double typical = typical_;
  each_tallied(rows_, [&](Index k, Index part) {
    const double u = std::abs(multipliers_[k]);
    const double excess = system_.dual[k] - elastic_.value[k];
    const double residual = excess + slack_.value[k];
    error.gap.add(
        part, slack_.value[k] * slack_.multiplier[k] + elastic_.value[k] * elastic_.multiplier[k]);
    error.stationarity.add(part, u * std::abs(residual));
    error.infeasibility.raise(part, slack_cost_[k] > 0 ? std::abs(residual) : excess);
    error.multipliers.add(part, u);
    const auto [slack, elastic, give] = row_steps(k, mu, d, 0);
    system_.weight[k] = (u + typical) / (give * (u + typical) + regularization);
    system_.dual[k] = elastic - slack - residual;
  });
  return error.total();
}

auto PathPoint::bound_motions(Index k) const {
  const auto [per_below, per_above] = Inverses(below_.value[k], above_.value[k]);
  return std::pair(Motion{below_.value[k], per_below, below_.multiplier[k], system_.primal[k]},
                   Motion{above_.value[k], per_above, above_.multiplier[k], -system_.primal[k]});
}

auto PathPoint::row_motions(Index k, double mu, double d) const {
  const auto steps = row_steps(k, mu, d, system_.dual[k]);
  const auto [per_slack, per_elastic] = Inverses(slack_.value[k], elastic_.value[k]);
  return std::pair(Motion{slack_.value[k], per_slack, slack_.multiplier[k], steps.slack},
                   Motion{elastic_.value[k], per_elastic, elastic_.multiplier[k], steps.elastic});
}

CORBEL_KERNEL StepLengths PathPoint::inverse_reach(double mu) {
  Tally primal;
  Tally dual;
  const auto note = [&](Index part, const std::pair<Motion, Motion>& motions) {
    const auto& [a, b] = motions;
    const auto [per_a, per_b] = Inverses(a.multiplier, b.multiplier);
    primal.raise(part, larger(-a.change * a.inverse, -b.change * b.inverse));
    dual.raise(part, larger(-a.multiplier_change(mu) * per_a, -b.multiplier_change(mu) * per_b));
  };
  each_tallied(variables_, [&](Index k, Index part) {
    note(part, bound_motions(k));
    primal.raise(part, -beta_[k] * system_.primal[k] /
                           ((1 - least_kept_from_pole) * (1 + beta_[k] * t_[k])));
  });
  const double d = elastic_cost_;
  each_tallied(rows_, [&](Index k, Index part) { note(part, row_motions(k, mu, d)); });
  return {primal.max(), dual.max()};
}

CORBEL_KERNEL void PathPoint::advance(double mu, StepLengths lengths) {
  each(variables_, [&](Index k) {
    const auto [below, above] = bound_motions(k);
    below_.multiplier[k] = below.multiplier_after(mu, lengths.dual);
    above_.multiplier[k] = above.multiplier_after(mu, lengths.dual);
    // β is −1, 0 or 1, and so its own inverse where that matters.
    const double beta = beta_[k];
    const double allowed = (1 - least_kept_from_pole) * (1 + beta * t_[k]);
    const double full = lengths.primal * below.change;
    const double wanted = -beta * full > allowed ? -beta * allowed : full;
    const double move =
        smaller(larger(wanted, (least_kept - 1) * below.value), (1 - least_kept) * above.value);
    t_[k] += move;
    below_.value[k] += move;
    above_.value[k] -= move;
  });
  const double d = elastic_cost_;
  each(rows_, [&](Index k) {
    const auto [slack, elastic] = row_motions(k, mu, d);
    const double multiplier = slack_.multiplier[k] = slack.multiplier_after(mu, lengths.dual);
    slack_.value[k] = slack.value_after(lengths.primal);
    elastic_.multiplier[k] = elastic.multiplier_after(mu, lengths.dual);
    elastic_.value[k] = elastic.value_after(lengths.primal);
    const double unsigned_multiplier = multipliers_[k] + lengths.dual * system_.dual[k];
    multipliers_[k] = slack_cost_[k] > 0 ? unsigned_multiplier : multiplier;
  });
}

void PathPoint::push(std::span<const double> force) {
  for (Index k = 0; k < variables_; ++k) {
    system_.primal[k] = force[family_.variables[k]];
  }
  std::fill(system_.dual.begin(), system_.dual.end(), 0.0);
}

void PathPoint::store_solution(Step& response) const {
  for (Index k = 0; k < variables_; ++k) {
    response.t[family_.variables[k]] = system_.primal[k];
  }
  for (Index k = 0; k < rows_; ++k) {
    response.multipliers[family_.rows[k]] = system_.dual[k];
  }
}

}  // namespace corbel::detail
