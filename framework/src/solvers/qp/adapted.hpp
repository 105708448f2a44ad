#pragma once

#include "corbel/quadratic.hpp"
#include "solvers/qp/standard_form.hpp"

namespace corbel::detail {

/// Solves a program that is known to be convex. Options and result are in the user's units.
/// A conflict holds every row of the proof of infeasibility, which may be more than are needed.
QuadraticResult solve_adapted(const StandardForm& form, const QuadraticOptions& options);

}  // namespace corbel::detail
