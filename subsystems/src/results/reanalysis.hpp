#pragma once

#include "corbel/subsystems/truss_results.hpp"
#include "results/paths.hpp"

namespace corbel::subsystems::detail {

/// Adds what the model's outputs do not hold, by analysing the structure once more: the shape,
/// the reactions, the modes, and a frame's rotations, forces and stresses.
void add_reanalysis(const PlacedTruss& truss, const Analysis& analysis, TrussResult& result);

}  // namespace corbel::subsystems::detail
