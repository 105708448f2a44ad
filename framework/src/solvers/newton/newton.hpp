#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

enum class NewtonStart { cold, near_optimum };

/// A primal-dual interior-point method with exact second derivatives and a filter line search,
/// after Wächter and Biegler (2006). Every iterate is a true analysis. `ScaledModel` gives its
/// coordinates, `Barrier` its equations and `KktSolver` their solution.
/// Throws InputError if the problem has no second derivatives.
Ending solve_by_newton(Run& run, std::span<const double> start,
                       NewtonStart kind = NewtonStart::cold);

}  // namespace corbel::detail
