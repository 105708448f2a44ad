#pragma once

#include "solvers/algebra/columns.hpp"
#include "solvers/reduced_gradient/box.hpp"

namespace corbel::detail::reduced {

/// A short step p within `limits` that brings C p near to `change`, whatever the rank of C.
///
/// It follows the Levenberg-Marquardt path, the minimizers of |C p − change|² + μ Σ p²/reach as μ
/// falls to 0, until the equations hold or some |p| reaches `radius` times its reach.
Vector least_squares_step(const Columns& matrix, View change, const Box& limits, View reach,
                          double radius);

/// The w that makes g + Cᵀw least, weighted by the reach, over the variables that `limits` let
/// move.
Vector least_squares_multipliers(const Columns& matrix, View gradient, const Box& limits,
                                 View reach);

}  // namespace corbel::detail::reduced
