#include "subproblem/decomposition/local_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "approximation/subproblem.hpp"
#include "subproblem/decomposition/ks_function.hpp"
#include "subproblem/dense_factors.hpp"
#include "subproblem/slope_search.hpp"

namespace corbel::detail {
namespace {

/// The weight of a proximal term, which settles a variable that no active row reads.
constexpr double local_proximity = 1e-6;
/// A weight that underflowed could never return.
constexpr double least_weight = 1e-18;
constexpr double highest_rho = 1e7;

}  // namespace

void LocalProblem::clear() {
  variables_.clear();
  constants_.clear();
  slopes_.clear();
  curvatures_.clear();
}

void LocalProblem::add_row(double constant) {
  constants_.push_back(constant);
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    slopes_.push_back(0);
    curvatures_.push_back(0);
  }
}

void LocalProblem::add_term(Index variable, double slope, double curvature) {
  const std::size_t k = slopes_.size() - variables_.size() + variable;
  slopes_[k] = slope;
  curvatures_[k] = curvature;
}

bool LocalProblem::rests_below(double level) {
  if (std::any_of(constants_.begin(), constants_.end(),
                  [&](double value) { return value > level; })) {
    return false;
  }
  for (Variable& variable : variables_) {
    variable.t = 0;
  }
  return true;
}

double LocalProblem::weighted_sum() const {
  return std::inner_product(values_.begin(), values_.end(), softmax_.begin(), 0.0);
}

double LocalProblem::minimize_plain(double rho) {
  log_weights_.assign(constants_.size(), 0.0);
  minimize(rho, -std::numeric_limits<double>::infinity());
  return ks_;
}

double LocalProblem::minimize_largest(double rho, double accuracy, double enough) {
  log_weights_.assign(constants_.size(), 0.0);
  for (int round = 0;; ++round, rho = std::min(8 * rho, highest_rho)) {
    minimize(rho, enough);
    const double bound = weighted_sum();
    if (largest_ <= enough || largest_ - bound <= std::max(accuracy, 1e-4 * std::abs(bound)) ||
        round == 20) {
      return bound;
    }
    std::transform(softmax_.begin(), softmax_.end(), log_weights_.begin(),
                   [](double weight) { return std::log(std::max(weight, least_weight)); });
  }
}

void LocalProblem::minimize(double rho, double enough) {
  evaluate(rho);
  const double flat = 1e-10 + 1e-15 * rho;
  for (int step = 0; step < 60 && largest_ > enough && find_direction(rho) > flat; ++step) {
    search_line(rho);
  }
}

void LocalProblem::evaluate(double rho) {
  const std::size_t n = variables_.size();
  values_ = constants_;
  jacobian_.resize(slopes_.size());
  softmax_.resize(values_.size());
  gradient_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double t = variables_[i].t;
    const ConlinTerm conlin(t, variables_[i].beta);
    for (std::size_t j = 0, k = i; j < values_.size(); ++j, k += n) {
      values_[j] += slopes_[k] * t + curvatures_[k] * conlin.value;
      jacobian_[k] = slopes_[k] + curvatures_[k] * conlin.slope;
    }
    gradient_[i] = local_proximity * conlin.slope;
  }
  largest_ = *std::max_element(values_.begin(), values_.end());
  ks_ = kreisselmeier_steinhauser(values_, log_weights_, rho, softmax_);
  for (std::size_t j = 0; j < values_.size(); ++j) {
    for (std::size_t i = 0; i < n && softmax_[j] > 0; ++i) {
      gradient_[i] += softmax_[j] * jacobian_[j * n + i];
    }
  }
}

double LocalProblem::find_direction(double rho) {
  const std::size_t n = variables_.size();
  const auto leaves_box = [&](std::size_t i, double move) {
    return move < 0 ? variables_[i].t <= variables_[i].lower
                    : variables_[i].t >= variables_[i].upper;
  };
  held_.resize(n);
  hessian_.assign(n * n, 0.0);
  double free_gradient = 0;
  for (std::size_t i = 0; i < n; ++i) {
    held_[i] = static_cast<char>(leaves_box(i, -gradient_[i]));
    free_gradient += held_[i] != 0 ? 0 : std::abs(gradient_[i]);
    // ∇²KS = Σ w ∇²g + ρ Σ w (∇g − ∇KS)(∇g − ∇KS)ᵀ, with w the softmax.
    double curvature = local_proximity;
    for (std::size_t j = 0; j < values_.size(); ++j) {
      if (softmax_[j] > 0) {
        curvature += softmax_[j] * curvatures_[j * n + i];
        const double spread = rho * softmax_[j] * (jacobian_[j * n + i] - gradient_[i]);
        for (std::size_t k = i; k < n; ++k) {
          hessian_[i * n + k] += spread * (jacobian_[j * n + k] - gradient_[k]);
        }
      }
    }
    hessian_[i * n + i] += curvature * ConlinTerm(variables_[i].t, variables_[i].beta).curvature;
  }

  for (bool blocked = true; blocked;) {
    factors_ = hessian_;
    direction_.resize(n);
    for (std::size_t i = 0; i < n; ++i) {
      direction_[i] = held_[i] != 0 ? 0 : -gradient_[i];
      for (std::size_t k = i + 1; k < n; ++k) {
        factors_[i * n + k] = held_[i] != 0 || held_[k] != 0 ? 0 : factors_[i * n + k];
      }
    }
    factor_dense(factors_, static_cast<Index>(n), static_cast<Index>(n));
    solve_dense(factors_, direction_);
    blocked = false;
    for (std::size_t i = 0; i < n; ++i) {
      if (direction_[i] != 0 && leaves_box(i, direction_[i])) {
        held_[i] = 1;
        blocked = true;
      }
    }
  }
  return slope_along_direction() < 0 ? free_gradient : 0;
}

double LocalProblem::slope_along_direction() const {
  return std::inner_product(gradient_.begin(), gradient_.end(), direction_.begin(), 0.0);
}

void LocalProblem::search_line(double rho) {
  origin_.clear();
  double high = 1;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    const auto [t, lower, upper, beta] = variables_[i];
    origin_.push_back(t);
    if (direction_[i] != 0) {
      high =
          std::min(high, (((direction_[i] < 0 ? lower : upper) - t) / direction_[i]) * (1 + 1e-12));
    }
  }
  const auto slope_at = [&](double length) {
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      Variable& variable = variables_[i];
      variable.t = std::clamp(origin_[i] + length * direction_[i], variable.lower, variable.upper);
    }
    evaluate(rho);
    return slope_along_direction();
  };

  search_by_slope(slope_along_direction(), high, slope_at);
}

}  // namespace corbel::detail
