#include "subproblem/interior_point/interior_point_solver.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "numerics/parallel/loops.hpp"
#include "subproblem/interior_point/barrier_path.hpp"

namespace corbel::detail {
namespace {

constexpr int most_newton_steps = 200;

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
StepLengths step_lengths(StepLengths reach, int stalls) {
  const double overshoot = stalls > 3 ? 0.99 : 2;
  const double primal = std::min(1.0, overshoot * reach.primal);
  const double dual = std::min(1.0, overshoot * reach.dual);
  const double both = std::min(primal, dual);
  return stalls > 10 ? StepLengths{both, both} : StepLengths{primal, dual};
}

/// The gap to aim at after a step of that length towards `gap`: the longer the step, the lower.
double next_gap(double gap, const PathError& error, double length, double accuracy) {
  const double left = (1 - length) * std::max(error.gap, 0.1 * error.stationarity) + length * gap;
  const double part = std::clamp((1 - length) * (1 - length), 0.01, 0.5);
  return std::min(gap, std::max(part * left, 0.2 * accuracy * size_of(error)));
}

/// Follows the path from `step`, and counts the effort there. Gives the error that is left, or
/// nothing if rounding has wrecked the point.
std::optional<double> follow(BarrierPath& path, const Subproblem& problem, double accuracy,
                             Step& step) {
  const double opening = opening_gap(path.load(problem, step), accuracy);
  double gap = 0.3 * opening;
  PathError error = path.centre(opening, gap);
  double least = overall(error);
  int stalls = 0;
  int short_steps = 0;
  for (int count = 0; overall(error) > accuracy && count < most_newton_steps; ++count) {
    const StepLengths lengths = step_lengths(path.find_direction(), stalls);
    const double length = std::min(lengths.primal, lengths.dual);
    gap = next_gap(gap, error, length, accuracy);
    error = path.advance(lengths, gap);
    ++step.effort;
    // Steps jam when the point has strayed from the path. It then joins again, a little further
    // back; but not once multipliers head for the elastic cost, which joining would undo.
    const bool relaxing = error.multipliers > 0.05 * problem.elastic_cost;
    short_steps = length < 0.05 && !relaxing ? short_steps + 1 : 0;
    if (short_steps == 2) {
      gap = 1.5 * error.gap;
      error = path.rejoin(problem, 2 * gap, gap);
      least = overall(error);
      short_steps = stalls = 0;
    }
    stalls = overall(error) < 0.9 * least ? 0 : stalls + 1;
    least = std::min(least, overall(error));
    if (overall(error) < rounding_level && stalls > 4) {
      break;
    }
  }
  const bool is_sound = std::isfinite(error.gap + error.stationarity) &&
                        overall(error) <= std::max(100 * least, rounding_level);
  return is_sound ? std::optional(overall(error)) : std::nullopt;
}

}  // namespace

InteriorPointSolver::InteriorPointSolver() = default;
InteriorPointSolver::~InteriorPointSolver() = default;

BarrierPath& InteriorPointSolver::path_for(const Subproblem& problem) {
  if (!path_ || !path_->fits(problem)) {
    path_.reset();
    path_ = std::make_unique<BarrierPath>(problem);
  }
  return *path_;
}

void InteriorPointSolver::solve(const Subproblem& problem, double accuracy, Step& step) {
  exact_ = !step.relaxed && ActiveSet::suits(problem) && active_set_.solve(problem, accuracy, step);
  step.converged = exact_;
  step.solver = interior_point_name;
  if (exact_) {
    return;
  }
  BarrierPath& path = path_for(problem);
  step.effort = 0;
  // Rounding can wreck the last steps of a degenerate problem. It is then solved again, to stop
  // sooner.
  for (double aim = accuracy; aim < 1; aim *= 100) {
    if (const auto error = follow(path, problem, aim, step)) {
      path.store(problem, step);
      step.converged = *error <= std::max(accuracy, 100 * rounding_level);
      break;
    }
  }
  step.relaxed = largest_of(step.multipliers) > 0.99 * problem.elastic_cost;
}

void InteriorPointSolver::factor_kkt(const Subproblem& problem, const Step& answer) {
  exact_ = exact_ && ActiveSet::suits(problem);
  if (exact_) {
    active_set_.factor_kkt(problem, answer);
    return;
  }
  BarrierPath& path = path_for(problem);
  path.load(problem, answer);
  path.centre(1e-9, 1e-9);
}

void InteriorPointSolver::solve_kkt(std::span<const double> force, Step& response) {
  if (exact_) {
    active_set_.solve_kkt(force, response);
  } else {
    path_->solve_kkt(force, response);
  }
}

}  // namespace corbel::detail
