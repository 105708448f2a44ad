#pragma once

#include "corbel/subsystems/truss_results.hpp"
#include "results/paths.hpp"

namespace corbel::subsystems::detail {

/// Gives each member of a truss in stock sizes a check for each of its limits, and names the most
/// utilised as governing. A rule on the section alone, such as a least wall, only says what may be
/// bought, and so governs only if it is broken.
void list_checks(const PlacedTruss& truss, const Analysis& analysis, double feasibility,
                 TrussResult& result);

}  // namespace corbel::subsystems::detail
