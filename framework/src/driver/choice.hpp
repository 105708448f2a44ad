#pragma once

#include "problem/run.hpp"

namespace corbel::detail {

/// Solves from the layout's start by the options' method. For `auto` it chooses one, and hands
/// over to another if that stalls. The history tells which methods ran.
Ending solve_by_chosen_method(Run& run);

}  // namespace corbel::detail
