#include "subproblem/interior_point/active_set.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbel::detail {

namespace {

/// Rows are scaled so that one below this seldom becomes active in a step.
constexpr double watched_level = -0.45;

}  // namespace

bool ActiveSet::suits(const Subproblem& problem) {
  return problem.variables() <= Normals::most_dimensions;
}

bool ActiveSet::solve(const Subproblem& problem, double accuracy, Step& step) {
  constexpr int most_steps = 15;
  start_from(problem, step);
  expand();
  int steps = 0;
  for (bool settled = false; !settled;) {
    if (++steps > most_steps || !solve_quadratic(std::max(0.01 * accuracy, 1e-14))) {
      return false;
    }
    take_step();
    settled = expand() <= accuracy;
    if (settled && watch_violated()) {
      settled = expand() <= accuracy;
    }
  }

  const auto is_elastic = [&](const Constraint& constraint) {
    return constraint.item < problem.rows() &&
           std::abs(constraint.multiplier) > 0.5 * problem.elastic_cost;
  };
  if (std::any_of(active_.begin(), active_.end(), is_elastic)) {
    return false;
  }
  std::copy_n(t_.begin(), variables_, step.t.begin());
  std::fill(step.multipliers.begin(), step.multipliers.end(), 0.0);
  for (const auto& [item, sign, multiplier] : active_) {
    if (item < problem.rows()) {
      step.multipliers[item] = sign * multiplier;
    }
  }
  step.effort = steps;
  return true;
}

void ActiveSet::factor_kkt(const Subproblem& problem, const Step& answer) {
  start_from(problem, answer);
  expand();
  factor_active();
}

void ActiveSet::solve_kkt(std::span<const double> force, Step& response) const {
  Vector y;
  Vector weights;
  for (Index i = 0; i < variables_; ++i) {
    y[i] = scale_[i] * force[i];
  }
  normals_.split(y, weights);
  normals_.weigh(weights);
  response.t.resize(variables_);
  for (Index i = 0; i < variables_; ++i) {
    response.t[i] = scale_[i] * y[i];
  }
  response.multipliers.assign(problem_->rows(), 0.0);
  for (std::size_t k = 0; k < active_.size(); ++k) {
    if (active_[k].item < problem_->rows()) {
      response.multipliers[active_[k].item] = active_[k].sign * weights[k];
    }
  }
}

void ActiveSet::start_from(const Subproblem& problem, const Step& step) {
  problem_ = &problem;
  variables_ = problem.variables();
  values_.resize(problem.rows());
  jacobian_.resize(problem.pattern.entries());
  active_.clear();
  active_.reserve(Normals::most_dimensions);
  rows_.resize(problem.rows());
  watched_ = 0;
  for (Index j = 0, unwatched = problem.rows(); j < problem.rows(); ++j) {
    const bool is_active = step.multipliers[j] != 0 || problem.kinds[j] == RowKind::equality;
    if (is_active) {
      active_.push_back({j, 1, step.multipliers[j]});
    }
    rows_[is_active || problem.constants[j] > watched_level ? watched_++ : --unwatched] = j;
  }
  for (Index i = 0; i < variables_; ++i) {
    t_[i] = std::clamp(step.t[i], problem.lower[i], problem.upper[i]);
    if (t_[i] == problem.lower[i] || t_[i] == problem.upper[i]) {
      active_.push_back({problem.rows() + i, t_[i] == problem.upper[i] ? 1.0 : -1.0, 0});
    }
  }
}

double ActiveSet::expand() {
  const Subproblem& problem = *problem_;
  const Pattern& pattern = problem.pattern;
  Vector conlin;
  Vector conlin_slope;
  Vector gradient;
  Vector curvature;
  for (Index i = 0; i < variables_; ++i) {
    const ConlinTerm at(t_[i], problem.beta[i]);
    conlin[i] = at.value;
    conlin_slope[i] = at.slope;
    scale_[i] = at.curvature;
    curvature[i] = problem.objective.curvatures[i];
    gradient[i] = pull_[i] = problem.objective.slopes[i] + curvature[i] * at.slope;
  }
  double infeasibility = 0;
  for (const Index j : watched()) {
    double value = problem.constants[j];
    for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
      const Index i = pattern.columns[k];
      const double a = problem.terms.slopes[k];
      const double c = problem.terms.curvatures[k];
      value += a * t_[i] + c * conlin[i];
      jacobian_[k] = a + c * conlin_slope[i];
    }
    values_[j] = value;
    infeasibility =
        std::max(infeasibility, problem.kinds[j] == RowKind::equality ? std::abs(value) : value);
  }
  double gain = 0;
  for (const auto& [j, sign, multiplier] : active_) {
    if (j < problem.rows()) {
      gain += std::abs(multiplier * values_[j]);
      for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
        gradient[pattern.columns[k]] += sign * multiplier * jacobian_[k];
        curvature[pattern.columns[k]] += multiplier * problem.terms.curvatures[k];
      }
    }
  }
  for (Index i = 0; i < variables_; ++i) {
    const double room = gradient[i] > 0 ? t_[i] - problem.lower[i] : problem.upper[i] - t_[i];
    gain += std::abs(gradient[i]) * std::min(room, 1.0);
    scale_[i] = 1 / std::sqrt(scale_[i] * curvature[i]);
    pull_[i] *= scale_[i];
  }
  return std::max(gain, infeasibility);
}

bool ActiveSet::watch_violated() {
  const std::size_t before = watched_;
  for (std::size_t place = watched_; place < rows_.size(); ++place) {
    if (problem_->row_at(rows_[place], t_) > 0) {
      std::swap(rows_[place], rows_[watched_++]);
    }
  }
  return watched_ > before;
}

void ActiveSet::factor_active() {
  normals_.clear(variables_);
  Vector across;
  Vector along;
  std::size_t kept = 0;
  for (const Constraint constraint : active_) {
    normal_of(constraint, across);
    if (const double length = normals_.split(across, along); length > 0) {
      normals_.append(across, along, length);
      active_[kept++] = constraint;
    }
  }
  active_.resize(kept);
}

bool ActiveSet::solve_quadratic(double allowance) {
  factor_active();
  const auto pulls_less = [&](const Constraint& a, const Constraint& b) {
    return (is_equality(a) ? 0 : a.multiplier) < (is_equality(b) ? 0 : b.multiplier);
  };
  while (true) {
    minimize_on_active();
    const auto least = std::min_element(active_.begin(), active_.end(), pulls_less);
    if (least == active_.end() || !(least->multiplier < 0) || is_equality(*least)) {
      break;
    }
    release(static_cast<Index>(least - active_.begin()));
  }
  for (Index changes = 0; changes < 10 + 4 * variables_; ++changes) {
    const auto violated = most_violated(allowance);
    if (!violated || !bring_in(*violated)) {
      return !violated;
    }
  }
  return false;
}

// y + pull + N u = 0, and Nᵀ y + values = 0.
void ActiveSet::minimize_on_active() {
  Vector weights;
  Vector heights;
  for (Index i = 0; i < variables_; ++i) {
    y_[i] = -pull_[i];
  }
  normals_.split(y_, weights);
  for (std::size_t k = 0; k < active_.size(); ++k) {
    heights[k] = -value_of(active_[k]);
  }
  normals_.lift(heights, y_);
  for (std::size_t k = 0; k < active_.size(); ++k) {
    weights[k] -= heights[k];
  }
  normals_.weigh(weights);
  for (std::size_t k = 0; k < active_.size(); ++k) {
    active_[k].multiplier = weights[k];
  }
}

[[gnu::flatten]] std::optional<ActiveSet::Constraint> ActiveSet::most_violated(
    double allowance) const {
  const Subproblem& problem = *problem_;
  std::optional<Constraint> worst;
  const auto consider = [&](Index item, double sign, double excess) {
    const auto is_it = [&](const Constraint& active) { return active.item == item; };
    if (excess > allowance && std::none_of(active_.begin(), active_.end(), is_it)) {
      allowance = excess;
      worst = Constraint{item, sign, 0};
    }
  };
  Vector move;
  for (Index i = 0; i < variables_; ++i) {
    move[i] = scale_[i] * y_[i];
    consider(problem.rows() + i, 1, t_[i] + move[i] - problem.upper[i]);
    consider(problem.rows() + i, -1, problem.lower[i] - t_[i] - move[i]);
  }
  for (const Index j : watched()) {
    double value = values_[j];
    for (Index k = problem.pattern.begin(j); k < problem.pattern.end(j); ++k) {
      value += jacobian_[k] * move[problem.pattern.columns[k]];
    }
    const double sign = problem.kinds[j] == RowKind::equality && value < 0 ? -1 : 1;
    consider(j, sign, sign * value);
  }
  return worst;
}

// Its multiplier rises until it holds. An active one whose multiplier reaches 0 first is released.
bool ActiveSet::bring_in(Constraint entering) {
  constexpr double never = std::numeric_limits<double>::infinity();
  while (true) {
    Vector across;
    Vector along{};
    normal_of(entering, across);
    double excess = value_of(entering);
    for (Index i = 0; i < variables_; ++i) {
      excess += across[i] * y_[i];
    }
    const double length = normals_.split(across, along);
    Vector relief = along;
    normals_.weigh(relief);
    double rise = length > 0 ? excess / length : never;
    Index leaving = -1;
    for (Index k = 0; k < std::ssize(active_); ++k) {
      if (relief[k] > 0 && active_[k].multiplier < rise * relief[k] && !is_equality(active_[k])) {
        rise = active_[k].multiplier / relief[k];
        leaving = k;
      }
    }
    if (!(rise < never)) {
      return false;
    }
    for (Index i = 0; i < variables_ && length > 0; ++i) {
      y_[i] -= rise * across[i];
    }
    for (std::size_t k = 0; k < active_.size(); ++k) {
      active_[k].multiplier -= rise * relief[k];
    }
    entering.multiplier += rise;
    if (leaving < 0) {
      normals_.append(across, along, length);
      active_.push_back(entering);
      return true;
    }
    release(leaving);
  }
}

void ActiveSet::release(Index position) {
  normals_.remove(position);
  active_.erase(active_.begin() + position);
}

void ActiveSet::take_step() {
  const Subproblem& problem = *problem_;
  Vector goal;
  for (Index i = 0; i < variables_; ++i) {
    goal[i] = std::clamp(t_[i] + scale_[i] * y_[i], problem.lower[i], problem.upper[i]);
  }
  for (Constraint& constraint : active_) {
    if (const Index i = constraint.item - problem.rows(); i >= 0) {
      goal[i] = constraint.sign > 0 ? problem.upper[i] : problem.lower[i];
    } else if (!is_equality(constraint)) {
      constraint.multiplier = std::max(constraint.multiplier, 0.0);
    }
  }
  for (Index i = 0; i < variables_; ++i) {
    const double beta = problem.beta[i];
    const double nearest = least_kept_from_pole * (1 + beta * t_[i]);
    t_[i] = 1 + beta * goal[i] < nearest ? (nearest - 1) / beta : goal[i];
  }
}

bool ActiveSet::is_equality(const Constraint& constraint) const {
  return constraint.item < problem_->rows() &&
         problem_->kinds[constraint.item] == RowKind::equality;
}

double ActiveSet::value_of(const Constraint& constraint) const {
  const Index i = constraint.item - problem_->rows();
  if (i < 0) {
    return constraint.sign * values_[constraint.item];
  }
  return constraint.sign > 0 ? t_[i] - problem_->upper[i] : problem_->lower[i] - t_[i];
}

void ActiveSet::normal_of(const Constraint& constraint, Vector& normal) const {
  const Pattern& pattern = problem_->pattern;
  std::fill_n(normal.begin(), variables_, 0.0);
  if (const Index i = constraint.item - pattern.rows(); i >= 0) {
    normal[i] = constraint.sign * scale_[i];
    return;
  }
  for (Index k = pattern.begin(constraint.item); k < pattern.end(constraint.item); ++k) {
    normal[pattern.columns[k]] = constraint.sign * jacobian_[k] * scale_[pattern.columns[k]];
  }
}

}  // namespace corbel::detail
