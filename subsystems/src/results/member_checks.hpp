#pragma once

#include "corbel/subsystems/truss_results.hpp"
#include "results/paths.hpp"

namespace corbel::subsystems::detail {

/// Gives the result of a structure under a design code its sections, its checks and its sheets, and
/// the forces and reactions of the code's own analysis.
void add_member_checks(const PlacedTruss& truss, const Analysis& analysis, TrussResult& result);

}  // namespace corbel::subsystems::detail
