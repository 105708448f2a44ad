#pragma once

#include "solvers/reduced_gradient/partition.hpp"

namespace corbel::detail::reduced {

/// Step 1 of the paper: changes C z by `change`, moving the basic variables and exchanging each
/// that meets a bound. It costs no evaluation. Where the bounds or `region` (which lies within
/// them) forbid the whole change, it makes a part of it, and returns false.
bool find_feasible_basis(Partition& partition, Vector change, const Box& region);

}  // namespace corbel::detail::reduced
