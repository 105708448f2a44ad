#pragma once

#include "solvers/reduced_gradient/scaled_problem.hpp"

// Two kinds of point at which first derivatives suggest an optimum that is none.
namespace corbel::detail::reduced {

/// No gradient would ever move a variable that starts on a plane of symmetry, where nothing depends
/// on it to first order. Gives the differentiated point with such variables moved off.
Point off_saddle(ScaledProblem& problem, Point point);

/// Whether the Lagrangian clearly falls as some variable leaves its bound. The optimality test
/// weighs that fall by the variable's size, and so overlooks a variable that started tiny.
bool pulls_off_bound(const Layout& layout, const Point& point, View lagrangian);

}  // namespace corbel::detail::reduced
