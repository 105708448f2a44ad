#include "subproblem/interior_point/barrier_path.hpp"

#include <algorithm>
#include <optional>

#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail {
namespace {

std::vector<Child> make_children(std::vector<Family> families) {
  std::vector<std::optional<Child>> made(families.size());
  parallel_for(made.size(), [&](std::size_t k) { made[k].emplace(std::move(families[k])); });
  std::vector<Child> children;
  children.reserve(made.size());
  for (auto& child : made) {
    children.push_back(std::move(*child));
  }
  return children;
}

}  // namespace

BarrierPath::BarrierPath(const Subproblem& problem)
    : BarrierPath(problem, partition(problem.pattern, problem.variables())) {}

BarrierPath::BarrierPath(const Subproblem& problem, Partition parts)
    : pattern_(problem.pattern),
      variables_(problem.variables()),
      parent_(std::move(parts.parent)),
      children_(make_children(std::move(parts.children))),
      system_(parent_.family(), children_),
      errors_(children_.size()),
      reaches_(children_.size()) {}

bool BarrierPath::fits(const Subproblem& problem) const {
  return variables_ == problem.variables() && pattern_ == problem.pattern;
}

PathError BarrierPath::load(const Subproblem& problem, const Step& step) {
  const double typical = 2 / slacks();
  parent_.load(problem, step, typical);
  evaluate(
      0, [&](PathPoint& child) { child.load(problem, step, typical); },
      [&](Child& child, std::size_t k) { errors_[k] = child.point.misfit(); });
  return with_children(parent_.misfit());
}

PathError BarrierPath::centre(double gap, double target) {
  const double mu = gap / slacks();
  parent_.centre(mu);
  return aim(target, [&](PathPoint& child) { child.centre(mu); });
}

PathError BarrierPath::rejoin(const Subproblem& problem, double gap, double target) {
  Step here{.t = zeros(variables_), .multipliers = zeros(pattern_.rows())};
  store(problem, here);
  load(problem, here);
  return centre(gap, target);
}

StepLengths BarrierPath::find_direction() {
  system_.solve(parent_.system());
  parallel_for(children_.size(), [&](std::size_t k) {
    expand(children_[k]);
    reaches_[k] = children_[k].point.inverse_reach(mu_);
  });
  StepLengths most = parent_.inverse_reach(mu_);
  for (const StepLengths& reach : reaches_) {
    most = {std::max(most.primal, reach.primal), std::max(most.dual, reach.dual)};
  }
  return {1 / std::max(most.primal, 1e-9), 1 / std::max(most.dual, 1e-9)};
}

PathError BarrierPath::advance(StepLengths lengths, double target) {
  const double mu = mu_;
  parent_.advance(mu, lengths);
  return aim(target, [&](PathPoint& child) { child.advance(mu, lengths); });
}

void BarrierPath::store(const Subproblem& problem, Step& step) {
  parent_.store(problem, step);
  parallel_for(children_.size(), [&](std::size_t k) { children_[k].point.store(problem, step); });
}

void BarrierPath::solve_kkt(std::span<const double> force, Step& response) {
  response.t.resize(variables_);
  response.multipliers.resize(pattern_.rows());
  parallel_for(children_.size(), [&](std::size_t k) {
    auto& [point, elimination] = children_[k];
    point.push(force);
    elimination.reduce(point.family(), point.system());
  });
  parent_.push(force);
  system_.solve(parent_.system());
  parent_.store_solution(response);
  parallel_for(children_.size(), [&](std::size_t k) {
    expand(children_[k]);
    children_[k].point.store_solution(response);
  });
}

template <class Before, class After>
void BarrierPath::evaluate(double mu, Before before, After after) {
  parallel_for(children_.size(), [&](std::size_t k) {
    PathPoint& child = children_[k].point;
    before(child);
    child.follow(parent_);
    child.evaluate(mu);
    child.total_shares();
    after(children_[k], k);
  });
  parent_.evaluate(mu);
  for (const Child& child : children_) {
    parent_.collect(child.point);
  }
}

template <class Before>
PathError BarrierPath::aim(double gap, Before before) {
  const double mu = mu_ = gap / slacks();
  evaluate(mu, before, [&](Child& child, std::size_t k) {
    errors_[k] = child.point.aim(mu);
    child.elimination.factor(child.point.family(), child.point.system());
    child.elimination.reduce(child.point.family(), child.point.system());
  });
  const PathError error = with_children(parent_.aim(mu));
  system_.factor(parent_.system());
  return error;
}

PathError BarrierPath::with_children(PathError error) const {
  for (const PathError& part : errors_) {
    error += part;
  }
  return error;
}

void BarrierPath::expand(Child& child) {
  child.elimination.expand(child.point.family(), child.point.system(), parent_.system());
}

}  // namespace corbel::detail
