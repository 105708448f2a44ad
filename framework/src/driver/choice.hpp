#pragma once

#include "problem/run.hpp"

namespace corbel::detail {

/// Solves by the method of the options, or for `automatic` by those that suit the problem, in turn.
/// A claim of infeasibility, or a stop short of any feasible point, is followed by a search for
/// one.
Ending solve_by_chosen_method(Run& run, std::span<const double> start);

}  // namespace corbel::detail
