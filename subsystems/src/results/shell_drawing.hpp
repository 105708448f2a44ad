#pragma once

#include "corbel/subsystems/truss_results.hpp"

namespace corbel::subsystems::detail {

/// Adds a deck's shells, deflections and modes to a drawing of its nodes and members. A mesh that
/// is too fine for a report is coarsened, and each face then shows the worst of those it stands
/// for.
void draw_shells(const TrussResult& structure, Drawing& drawing);

}  // namespace corbel::subsystems::detail
