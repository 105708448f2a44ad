#include "dual/path.hpp"

#include <algorithm>
#include <cmath>

#include "dual/lanes.hpp"

namespace corbel::detail {
namespace {

/// In one step, a slack or a price keeps at least this part of itself.
constexpr double least_kept = 0.005;
/// The same for the distance to ψ's pole, beyond which Newton's model of ψ is poor.
constexpr double least_kept_from_pole = 0.4;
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

/// Of the s > 0 with price μ/s, the one that keeps slack − price/typical as it is.
double centred(double slack, double price, double mu, double typical) {
  const double lead = slack - price / typical;
  const double root = std::sqrt(lead * lead + 4 * mu / typical);
  return lead > 0 ? (lead + root) / 2 : 2 * mu / typical / (root - lead);
}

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
  resize(variables_, objective_.slopes, objective_.curvatures, below_.value, below_.price,
         above_.value, above_.price);
  resize(variables_ + family_.shared() * family_.lanes, t_, beta_, gradient_, system_.stiffness,
         system_.primal);
  resize(rows_, constants_, softness_, spare_cost_, spare_.value, spare_.price, elastic_.value,
         elastic_.price, system_.weight);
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
    const auto j = static_cast<std::size_t>(family_.rows[k]);
    const bool soft = j < problem.softness.size();
    softness_[k] = soft ? problem.softness[j] : 0;
    constants_[k] += soft ? problem.softness[j] * problem.anchors[j] : 0;
    spare_cost_[k] = problem.kinds[family_.rows[k]] == RowKind::equality ? elastic_cost_ : 0;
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
      const Bow bow(t_[k], beta_[k]);
      const double barrier = below_.price[k] / below_.value[k] + above_.price[k] / above_.value[k];
      const double c = std::max(system_.stiffness[k] - barrier, 0.0) / bow.curvature;
      const double exact = minimizer(gradient_[k] - c * bow.slope, c, beta_[k], lower, upper);
      step.t[i] = std::abs(exact - t_[k]) < snap ? exact : step.t[i];
    }
  }
  for (Index k = 0; k < rows_; ++k) {
    const bool idle = spare_cost_[k] == 0 && multipliers_[k] < 1e-3 * typical_ * spare_.value[k];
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
  // Until the end, `primal` holds 1/(1 + β t), and `gradient_` and `stiffness` the sums of a and c.
  std::vector<double>& inverse = system_.primal;
  std::vector<double>& values = system_.dual;
  std::vector<double>& curvatures = system_.stiffness;
  each(columns, [&](Index k) { inverse[k] = 1 / (1 + beta_[k] * t_[k]); });
  const auto start_from = [](const std::vector<double>& own, std::vector<double>& sums) {
    std::fill(std::copy(own.begin(), own.end(), sums.begin()), sums.end(), 0.0);
  };
  start_from(objective_.slopes, gradient_);
  start_from(objective_.curvatures, curvatures);
  start_from(constants_, values);
  each(rows_, [&](Index k) { values[k] -= softness_[k] * multipliers_[k]; });
  // The barrier would draw a variable that nothing else holds to the middle of its limits, and the
  // path would bend sharply to bring it back. A proximal term that fades with μ keeps it near.
  const double tether = 10 * mu;
  each(variables_, [&](Index k) { curvatures[k] += tether; });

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
  total(system_.stiffness, variables_);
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
  add(system_.stiffness, child.family_.linked_variables);
  add(system_.dual, child.family_.linked_rows);
}

CORBEL_KERNEL PathError PathPoint::misfit() const {
  const auto room = [&](Index k) {
    return smaller(gradient_[k] > 0 ? below_.value[k] : above_.value[k], 1);
  };
  const auto& values = system_.dual;
  return {
      .gap = sum_of(rows_, [&](Index k) { return std::abs(multipliers_[k] * values[k]); }),
      .stationarity = sum_of(variables_, [&](Index k) { return std::abs(gradient_[k]) * room(k); }),
      .infeasibility = max_of(
          rows_, [&](Index k) { return spare_cost_[k] > 0 ? std::abs(values[k]) : values[k]; }),
      .multipliers = sum_of(rows_, [&](Index k) { return std::abs(multipliers_[k]); })};
}

CORBEL_KERNEL void PathPoint::centre(double mu) {
  each(variables_, [&](Index k) {
    const double below = below_.value[k];
    const double range = below + above_.value[k];
    const double slope = gradient_[k];
    const double least_below = smaller(centred(0, larger(slope, 0), mu, typical_), range / 4);
    const double least_above = smaller(centred(0, larger(-slope, 0), mu, typical_), range / 4);
    const double move = larger(least_below - below, 0) - larger(least_above - above_.value[k], 0);
    t_[k] += move;
    below_.value[k] = larger(below + move, least_below);
    above_.value[k] = larger(above_.value[k] - move, least_above);
    below_.price[k] = mu / below_.value[k];
    above_.price[k] = mu / above_.value[k];
  });
  each(rows_, [&](Index k) {
    const double u = smaller(larger(multipliers_[k], -spare_cost_[k] / 2), elastic_cost_ / 2);
    const double spare = centred(larger(-system_.dual[k], 0), u + spare_cost_[k], mu, typical_);
    spare_.value[k] = spare;
    spare_.price[k] = mu / spare;
    multipliers_[k] = spare_cost_[k] > 0 ? u : mu / spare;
    elastic_.price[k] = elastic_cost_ - u;
    elastic_.value[k] = mu / elastic_.price[k];
  });
}

// The prices of s and z are u + (d + 2 d s, in an equality) and d + 2 d z − u.
double PathPoint::spare_step(Index k, double mu, double du) const {
  const double s = spare_.value[k];
  const double d = spare_cost_[k];
  return (mu - s * (d + 2 * d * s + multipliers_[k] + du)) / (spare_.price[k] + 2 * d * s);
}

double PathPoint::elastic_step(Index k, double mu, double du) const {
  const double z = elastic_.value[k];
  const double d = elastic_cost_;
  return (mu - z * (d + 2 * d * z - multipliers_[k] - du)) / (elastic_.price[k] + 2 * d * z);
}

CORBEL_KERNEL PathError PathPoint::aim(double mu) {
  const auto products = [](const Slacks& a, const Slacks& b) {
    return sum_of(static_cast<Index>(a.value.size()),
                  [&](Index k) { return a.value[k] * a.price[k] + b.value[k] * b.price[k]; });
  };
  const auto residual = [&](Index k) {
    return system_.dual[k] + spare_.value[k] - elastic_.value[k];
  };
  const PathError error{
      .gap = products(below_, above_) + products(spare_, elastic_),
      .stationarity =
          sum_of(
              variables_,
              [&](Index k) { return std::abs(gradient_[k] - below_.price[k] + above_.price[k]); }) +
          sum_of(rows_, [&](Index k) { return std::abs(multipliers_[k] * residual(k)); }),
      .infeasibility = max_of(rows_,
                              [&](Index k) {
                                const double excess = system_.dual[k] - elastic_.value[k];
                                return spare_cost_[k] > 0 ? std::abs(residual(k)) : excess;
                              }),
      .multipliers = sum_of(rows_, [&](Index k) { return std::abs(multipliers_[k]); })};

  each(variables_, [&](Index k) {
    const double below = 1 / below_.value[k];
    const double above = 1 / above_.value[k];
    system_.stiffness[k] += below_.price[k] * below + above_.price[k] * above;
    system_.primal[k] = mu * (below - above) - gradient_[k];
  });
  each(rows_, [&](Index k) {
    const double s = spare_.value[k];
    const double z = elastic_.value[k];
    const double give = s / (spare_.price[k] + 2 * spare_cost_[k] * s) +
                        z / (elastic_.price[k] + 2 * elastic_cost_ * z);
    const double size = std::abs(multipliers_[k]) + typical_;
    system_.weight[k] = size / ((give + softness_[k]) * size + regularization);
    system_.dual[k] = elastic_step(k, mu, 0) - spare_step(k, mu, 0) - residual(k);
  });
  return error;
}

template <class Visit>
void PathPoint::each_kind(double mu, Visit visit) {
  visit(below_, [&](Index k) { return system_.primal[k]; });
  visit(above_, [&](Index k) { return -system_.primal[k]; });
  visit(spare_, [&](Index k) { return spare_step(k, mu, system_.dual[k]); });
  visit(elastic_, [&](Index k) { return elastic_step(k, mu, system_.dual[k]); });
}

CORBEL_KERNEL StepLengths PathPoint::inverse_reach(double mu) {
  StepLengths most{0, 0};
  most.primal =
      max_of(variables_,
             [&](Index k) { return -beta_[k] * system_.primal[k] / (1 + beta_[k] * t_[k]); }) /
      (1 - least_kept_from_pole);
  each_kind(mu, [&](const Slacks& slacks, auto direction) {
    const auto count = static_cast<Index>(slacks.value.size());
    most.primal = larger(most.primal,
                         max_of(count, [&](Index k) { return -direction(k) / slacks.value[k]; }));
    most.dual = larger(most.dual, max_of(count, [&](Index k) {
                         return 1 + (slacks.price[k] * direction(k) - mu) /
                                        (slacks.price[k] * slacks.value[k]);
                       }));
  });
  return most;
}

CORBEL_KERNEL void PathPoint::advance(double mu, StepLengths lengths) {
  each_kind(mu, [&](Slacks& slacks, auto direction) {
    const bool is_bound = &slacks == &below_ || &slacks == &above_;
    const double length = is_bound ? 0 : lengths.primal;
    each(static_cast<Index>(slacks.value.size()), [&](Index k) {
      const double value = slacks.value[k];
      const double price = slacks.price[k];
      const double change = direction(k);
      slacks.price[k] = larger(price + lengths.dual * ((mu - price * change) / value - price),
                               least_kept * price);
      slacks.value[k] = larger(value + length * change, least_kept * value);
    });
  });
  each(variables_, [&](Index k) {
    const double towards_pole = -beta_[k] * lengths.primal * system_.primal[k];
    const double allowed = (1 - least_kept_from_pole) * (1 + beta_[k] * t_[k]);
    const double wanted =
        lengths.primal * system_.primal[k] * allowed / larger(towards_pole, allowed);
    const double move = smaller(larger(wanted, (least_kept - 1) * below_.value[k]),
                                (1 - least_kept) * above_.value[k]);
    t_[k] += move;
    below_.value[k] += move;
    above_.value[k] -= move;
  });
  each(rows_, [&](Index k) {
    const double unsigned_multiplier = multipliers_[k] + lengths.dual * system_.dual[k];
    const double price = spare_.price[k];
    multipliers_[k] = spare_cost_[k] > 0 ? unsigned_multiplier : price;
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
