#pragma once

#include "solvers/reduced_gradient/scaled_problem.hpp"

// Two kinds of point at which first derivatives suggest an optimum that is none.
namespace corbel::detail::reduced {

/// No gradient would ever move a variable that starts on a plane of symmetry, where nothing depends
/// on it to first order. Gives the differentiated point with such variables moved off.
Point off_saddle(ScaledProblem& problem, Point point);

/// The optimality test weighs each variable by its size, and so overlooks one that started at 0, or
/// far too small. This check weighs each derivative against itself.
class BalanceCheck {
 public:
  /// Takes note of a point. True if for every variable that is free to move downhill, the terms of
  /// ∂L/∂x nearly cancel or have nearly died away.
  bool is_balanced(const Layout& layout, const Point& point, View multipliers, View lagrangian);

 private:
  /// For each variable, the largest that its terms have been.
  Vector peaks_;
};

}  // namespace corbel::detail::reduced
