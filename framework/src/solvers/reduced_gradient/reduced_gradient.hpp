#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

/// The reduced gradient method of Pibouleau, Floquet and Domenech (RAIRO), after Murtagh and
/// Saunders: an augmented Lagrangian is minimized over the linearized constraints, in a trust
/// region. `start` lies within the bounds, and need not be feasible. The Jacobian must be whole.
Ending solve_by_reduced_gradient(Run& run, std::span<const double> start);

}  // namespace corbel::detail
