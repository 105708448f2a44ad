#pragma once

#include <random>

#include "approximation/subproblem.hpp"

namespace corbel::testing {

/// The shape of a random subproblem: a root with its variables, and children of one size.
struct SubproblemShape {
  int shared_variables = 2;
  int children = 3;
  int local_variables = 2;
  int local_rows = 3;
  /// Rows that read every variable.
  int linking_rows = 0;
  int equalities = 0;
  /// Whether the objective reads the children's variables.
  bool local_objective = false;
};

struct RandomSubproblem {
  detail::Subproblem problem;
  detail::Hierarchy hierarchy;

  /// Feasible, since every row holds at one random point. The origin is most often infeasible.
  RandomSubproblem(const SubproblemShape& shape, unsigned seed);

  [[nodiscard]] detail::Step cold_start() const;
  [[nodiscard]] double violation(const detail::Step& step) const;
};

/// The dual function: the Lagrangian at its closed-form minimizers. No feasible step costs less.
double dual_function(const detail::Subproblem& problem, std::span<const double> multipliers);

}  // namespace corbel::testing
