#include "dual/dual_method.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "dual/parent_system.hpp"
#include "parallel/chunks.hpp"
#include "problem/knob.hpp"

namespace corbel::detail {
namespace {

constexpr int most_newton_steps = 200;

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

/// The error as one number, relative to the size of the multipliers.
double overall(const PathError& error) {
  const double size = 1 + KNOB(us, 0.01) * error.multipliers;
  return std::max({error.gap / size, error.stationarity / size, error.infeasibility});
}

}  // namespace

/// The whole subproblem's point on the barrier path: the parent's and every child's.
class DualMethod::Path {
 public:
  Path(const Subproblem& problem, Partition parts)
      : pattern_(problem.pattern),
        variables_(problem.variables()),
        parent_(std::move(parts.parent)),
        children_(make_children(std::move(parts.children))),
        system_(parent_.family(), children_),
        errors_(children_.size()),
        reaches_(children_.size()) {}

  [[nodiscard]] bool fits(const Subproblem& problem) const {
    return variables_ == problem.variables() && pattern_ == problem.pattern;
  }
  [[nodiscard]] double slacks() const { return 2.0 * (variables_ + pattern_.rows()); }

  /// Goes to `step`, and tells how far that is from the optimum.
  PathError load(const Subproblem& problem, const Step& step) {
    const double typical = 2 / slacks();
    parent_.load(problem, step, typical);
    evaluate(
        0, [&](PathPoint& child) { child.load(problem, step, typical); },
        [&](Child& child, std::size_t k) { errors_[k] = child.point.misfit(); });
    return with_children(parent_.misfit());
  }

  /// Moves from there towards the path at μ, and sets up the Newton system to aim at `target`.
  PathError centre(double mu, double target) {
    parent_.centre(mu);
    return aim(target, [&](PathPoint& child) { child.centre(mu); });
  }

  /// Solves the Newton system, and gives the lengths at which a slack and a price would reach 0.
  StepLengths find_direction(double mu) {
    system_.solve(parent_.system());
    parallel_for(children_.size(), [&](std::size_t k) {
      expand(children_[k]);
      reaches_[k] = children_[k].point.inverse_reach(mu);
    });
    StepLengths most = parent_.inverse_reach(mu);
    for (const StepLengths& reach : reaches_) {
      most = {std::max(most.primal, reach.primal), std::max(most.dual, reach.dual)};
    }
    return {1 / std::max(most.primal, 1e-9), 1 / std::max(most.dual, 1e-9)};
  }

  /// Steps towards the path's point at μ, and sets up the next Newton system to aim at `target`.
  PathError advance(double mu, StepLengths lengths, double target) {
    parent_.advance(mu, lengths);
    return aim(target, [&](PathPoint& child) { child.advance(mu, lengths); });
  }

  void store(const Subproblem& problem, Step& step) {
    parent_.store(problem, step);
    parallel_for(children_.size(), [&](std::size_t k) { children_[k].point.store(problem, step); });
  }

  void respond(std::span<const double> force, Step& response) {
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

 private:
  /// Evaluates everything, doing `before` and `after` to each child while it is in the cache.
  template <class Before, class After>
  void evaluate(double mu, Before before, After after) {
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
  PathError aim(double mu, Before before) {
    evaluate(mu, before, [&](Child& child, std::size_t k) {
      errors_[k] = child.point.aim(mu);
      child.elimination.factor(child.point.family(), child.point.system());
      child.elimination.reduce(child.point.family(), child.point.system());
    });
    const PathError error = with_children(parent_.aim(mu));
    system_.factor(parent_.system());
    return error;
  }

  [[nodiscard]] PathError with_children(PathError error) const {
    for (const PathError& part : errors_) {
      error += part;
    }
    return error;
  }

  void expand(Child& child) {
    child.elimination.expand(child.point.family(), child.point.system(), parent_.system());
  }

  Pattern pattern_;
  Index variables_;
  PathPoint parent_;
  std::vector<Child> children_;
  ParentSystem system_;
  std::vector<PathError> errors_;
  std::vector<StepLengths> reaches_;
};

DualMethod::DualMethod() = default;
DualMethod::~DualMethod() = default;

DualMethod::Path& DualMethod::path_for(const Subproblem& problem) {
  if (!path_ || !path_->fits(problem)) {
    path_.reset();
    path_ = std::make_unique<Path>(problem, partition(problem.pattern, problem.variables()));
  }
  return *path_;
}

void DualMethod::solve(const Subproblem& problem, double accuracy, Step& step) {
  Path& path = path_for(problem);
  const double slacks = path.slacks();
  const PathError misfit = path.load(problem, step);
  const double gap =
      std::clamp(KNOB(g0, 0.3) * std::max({misfit.gap, misfit.stationarity,
                                           misfit.infeasibility * (1 + misfit.multipliers)}),
                 accuracy, KNOB(gmax, 1) * (1 + misfit.multipliers));
  double mu = KNOB(s0, 0.3) * gap / slacks;
  PathError error = path.centre(gap / slacks, mu);
  double least = overall(error);
  int fruitless = 0;
  for (step.effort = 0; step.effort < most_newton_steps && overall(error) > accuracy;
       ++step.effort) {
    const StepLengths reach = path.find_direction(mu);
    const double over = fruitless > KNOB(fr, 3) ? 0.99 : KNOB(over, 0.995);
    StepLengths lengths{std::min(1.0, over * reach.primal), std::min(1.0, over * reach.dual)};
    const double length = std::min(lengths.primal, lengths.dual);
    if (KNOB(same, 0) || fruitless > 10) lengths = {length, length};
    const double size = 1 + KNOB(us, 0.01) * error.multipliers;
    const double left = (1 - length) * std::max(error.gap, KNOB(res, 0.1) * error.stationarity) +
                        length * mu * slacks;
    const double target = std::min(
        mu * KNOB(up, 1),
        std::max(
            std::clamp(std::pow(1 - length, KNOB(sp, 2)), KNOB(smin, 0.03), KNOB(smax, 0.5)) * left,
            0.2 * accuracy * size) /
            slacks);
    error = path.advance(mu, lengths, target);
    if (KNOB(trace, 0) > 1)
      fprintf(stderr, "   mu %.1e a %.3f %.3f gap %.1e st %.1e inf %.1e u %.1e\n", mu * slacks,
              lengths.primal, lengths.dual, error.gap, error.stationarity, error.infeasibility,
              error.multipliers);
    mu = target;
    fruitless = overall(error) < 0.9 * least ? 0 : fruitless + 1;
    least = std::min(least, overall(error));
    if (overall(error) < 1e-8 && fruitless > 4) break;
  }
  if (KNOB(trace, 0) > 0 && overall(error) > accuracy)
    fprintf(stderr, "  dual missed %.1e for %.1e after %d\n", overall(error), accuracy,
            step.effort);
  path.store(problem, step);
  if (KNOB(stat, 0) > 0) fprintf(stderr, "steps %d\n", step.effort);
}

void DualMethod::hold(const Subproblem& problem, const Step& answer) {
  Path& path = path_for(problem);
  const double mu = 1e-9 / path.slacks();
  path.load(problem, answer);
  path.centre(mu, mu);
}

void DualMethod::respond(std::span<const double> force, Step& response) {
  path_->respond(force, response);
}

double dual_function(const Subproblem& problem, std::span<const double> multipliers) {
  const auto [slopes, curvatures] = problem.lagrangian(multipliers);
  double value = 0;
  for (Index i = 0; i < problem.variables(); ++i) {
    const double beta = problem.beta[i];
    const double t = minimizer(slopes[i], curvatures[i], beta, problem.lower[i], problem.upper[i]);
    value += slopes[i] * t + curvatures[i] * Bow(t, beta).value;
  }
  const double d = problem.elastic_cost;
  for (Index j = 0; j < problem.rows(); ++j) {
    const double z = std::max(std::abs(multipliers[j]) - d, 0.0) / (2 * d);
    value += multipliers[j] * problem.constants[j] - d * z * z;
  }
  return value;
}

}  // namespace corbel::detail
