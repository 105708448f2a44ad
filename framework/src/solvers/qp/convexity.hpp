#pragma once

#include "solvers/qp/standard_form.hpp"

namespace corbel::detail {

/// Whether the Hessian is positive semidefinite over the variables that are not fixed. Scaled to a
/// unit diagonal it may have eigenvalues down to -1e-4, as a singular one printed to a few digits
/// does.
bool is_convex(const StandardForm& form);

}  // namespace corbel::detail
