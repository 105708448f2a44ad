#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

/// The sequence of convex linearizations, with its subproblems solved by `dual` or `ks`.
Ending solve_by_convex_sequence(Run& run, std::span<const double> start, Method method);

}  // namespace corbel::detail
