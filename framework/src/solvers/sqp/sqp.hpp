#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

/// Newton's method in the form of trust-region sequential quadratic programming (Fletcher's Sl1QP),
/// for up to a few hundred variables. It solves each quadratic model to the end, and so takes fewer
/// analyses than the interior-point form. Its coordinates are those of `newton::ScaledModel`.
/// The problem must have second derivatives.
Ending solve_by_sqp(Run& run, std::span<const double> start);

/// The same as a first attempt, which ends as `stalled` after a few dozen iterations, or at once if
/// nothing depends on some variable to first order: such a start may be a saddle.
Ending try_sqp(Run& run, std::span<const double> start);

}  // namespace corbel::detail
