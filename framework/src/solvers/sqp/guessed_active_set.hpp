#pragma once

#include <optional>

#include "solvers/sqp/dense_qp.hpp"

namespace corbel::detail::sqp {

/// The short way through a program whose active set is nearly known: a few steps of Kunisch and
/// Rendl's primal-dual active-set method, from the signs of the multipliers in `guess`.
///
/// An answer meets the optimality conditions with no row relaxed. There is none if the steps do not
/// settle, or if the program limits a matrix.
std::optional<QpSolution> solve_from_guess(const DenseQp& problem, QpSolution guess);

}  // namespace corbel::detail::sqp
