#pragma once

#include "solvers/reduced_gradient/scaled_problem.hpp"

namespace corbel::detail::reduced {

/// What one major iteration hands to the next.
struct Position {
  /// Differentiated.
  Point point{};
  /// In the user's units.
  Vector multipliers{};
  Partition partition{};
};

/// The outcome of one linearly constrained subproblem, before it is judged.
struct Proposal {
  Position position{};
  /// False if the model had no value on the way; only `length` then holds.
  bool has_value = false;
  /// Of the step, as the trust region measures it.
  double length = 0;
  /// Whether the trust region cut the step short.
  bool at_edge = false;
  int steps = 0;
  /// The objective and the `total_violation` that the subproblem promised.
  double promised_objective = 0;
  double promised_violation = 0;
  /// What a unit of `total_violation` may be worth in the objective.
  double multiplier_size = 0;
};

/// The Euclidean norm of the scaled violations.
double total_violation(const ScaledProblem& problem, const Point& point);

/// Linearizes the rows at `from`, finds a feasible basis and minimizes the augmented Lagrangian,
/// each within `radius`. The penalty ρ is `penalty_ratio` times the scale of the objective.
Proposal propose(ScaledProblem& problem, const Position& from, double radius, double penalty_ratio);

/// Adapts the units and the basis to a position's new point, and takes that basis's multipliers if
/// they fit better than the subproblem's.
void relinearize(ScaledProblem& problem, Position& position);

/// Takes Newton steps back onto the curved constraints, while they lower f + weight · violation.
void correct(ScaledProblem& problem, Proposal& proposal, double weight);

}  // namespace corbel::detail::reduced
