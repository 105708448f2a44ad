#pragma once

#include "approximation/subproblem.hpp"

namespace corbel::detail {

/// Solves the parent's problem by the reduced gradient method, with no elastic variables.
/// Returns false, and leaves `step` alone, if that finds no optimum.
bool solve_parent_by_reduced_gradient(const Subproblem& parent, double accuracy, Step& step);

}  // namespace corbel::detail
