#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

/// The adapted method, on a problem with linear rows and a convex quadratic objective.
/// Throws InputError for any other.
Ending solve_by_qp(Run& run, std::span<const double> start);

}  // namespace corbel::detail
