#include "dual/dual_method.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "dual/parent_system.hpp"
#include "parallel/loops.hpp"

namespace corbel::detail {
namespace {

constexpr int most_newton_steps = 200;
/// Below this error, a lack of progress is put down to rounding.
constexpr double rounding_level = 1e-8;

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

/// What the gap and the stationarity are relative to. It exceeds 1 only with elastic multipliers.
double size_of(const PathError& error) { return 1 + 0.01 * error.multipliers; }

double overall(const PathError& error) {
  return std::max(std::max(error.gap, error.stationarity) / size_of(error), error.infeasibility);
}

/// Where to join the path: the better the warm start, the nearer to its end.
double opening_gap(const PathError& misfit, double accuracy) {
  const double weight = 1 + misfit.multipliers;
  const double distance =
      std::max({misfit.gap, misfit.stationarity, misfit.infeasibility * weight});
  return std::max(std::min(0.3 * distance, weight), accuracy);
}

/// Among many slacks, a few would cut every step short. So a step goes up to twice as far as they
/// allow, holding them back singly, and only turns cautious when that bears no fruit.
StepLengths step_lengths(StepLengths reach, int fruitless) {
  const double boldness = fruitless > 3 ? 0.99 : 2;
  const double primal = std::min(1.0, boldness * reach.primal);
  const double dual = std::min(1.0, boldness * reach.dual);
  const double both = std::min(primal, dual);
  return fruitless > 10 ? StepLengths{both, both} : StepLengths{primal, dual};
}

/// The gap to aim at after a step of that length towards `gap`: the longer the step, the lower.
double next_gap(double gap, const PathError& error, double length, double accuracy) {
  const double left = (1 - length) * std::max(error.gap, 0.1 * error.stationarity) + length * gap;
  const double part = std::clamp((1 - length) * (1 - length), 0.01, 0.5);
  return std::min(gap, std::max(part * left, 0.2 * accuracy * size_of(error)));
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

  /// Moves from there towards the path at `gap`, and sets up the Newton system to aim at `target`.
  PathError centre(double gap, double target) {
    const double mu = gap / slacks();
    parent_.centre(mu);
    return aim(target, [&](PathPoint& child) { child.centre(mu); });
  }

  PathError rejoin(const Subproblem& problem, double gap, double target) {
    Step here{.t = std::vector<double>(variables_),
              .multipliers = std::vector<double>(pattern_.rows())};
    store(problem, here);
    load(problem, here);
    return centre(gap, target);
  }

  /// Solves the Newton system, and gives the lengths at which a slack and a price would reach 0.
  StepLengths find_direction() {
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

  /// Takes the step, and sets up the next Newton system to aim at the gap `target`.
  PathError advance(StepLengths lengths, double target) {
    const double mu = mu_;
    parent_.advance(mu, lengths);
    return aim(target, [&](PathPoint& child) { child.advance(mu, lengths); });
  }

  /// Follows the path from `step`, and counts the effort there. Returns whether it ended soundly.
  bool follow(const Subproblem& problem, double accuracy, Step& step) {
    const double opening = opening_gap(load(problem, step), accuracy);
    double gap = 0.3 * opening;
    PathError error = centre(opening, gap);
    double least = overall(error);
    int fruitless = 0;
    int short_steps = 0;
    for (int count = 0; overall(error) > accuracy && count < most_newton_steps; ++count) {
      const StepLengths lengths = step_lengths(find_direction(), fruitless);
      const double length = std::min(lengths.primal, lengths.dual);
      gap = next_gap(gap, error, length, accuracy);
      error = advance(lengths, gap);
      ++step.effort;
      // Steps jam when the point has strayed from the path. It then joins again, a little further
      // back; but not once multipliers head for the elastic cost, which joining would undo.
      const bool relaxing = error.multipliers > 0.05 * problem.elastic_cost;
      short_steps = length < 0.05 && !relaxing ? short_steps + 1 : 0;
      if (short_steps == 2) {
        gap = 1.5 * error.gap;
        error = rejoin(problem, 2 * gap, gap);
        least = overall(error);
        short_steps = fruitless = 0;
      }
      fruitless = overall(error) < 0.9 * least ? 0 : fruitless + 1;
      least = std::min(least, overall(error));
      if (overall(error) < rounding_level && fruitless > 4) {
        break;
      }
    }
    return std::isfinite(error.gap + error.stationarity) &&
           overall(error) <= std::max(100 * least, rounding_level);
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
  PathError aim(double gap, Before before) {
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
  /// The product of each slack and its price that the Newton system aims at.
  double mu_ = 0;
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
  step.effort = 0;
  // Rounding can wreck the last steps of a degenerate problem. It is then solved again, to stop
  // sooner.
  for (; accuracy < 1; accuracy *= 100) {
    if (path.follow(problem, accuracy, step)) {
      path.store(problem, step);
      break;
    }
  }
  step.relaxed = largest_of(step.multipliers) > 0.99 * problem.elastic_cost;
}

void DualMethod::hold(const Subproblem& problem, const Step& answer) {
  Path& path = path_for(problem);

  path.load(problem, answer);
  path.centre(1e-9, 1e-9);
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
