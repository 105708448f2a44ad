#pragma once

#include <vector>

#include "truss/groups.hpp"
#include "truss/layout.hpp"

namespace corbel::subsystems::detail {

/// Declares a truss that owns its areas, with its limits and sections.
TrussOutputs declare_truss(Subsystem& subsystem, Structure structure, const TrussDesign& design,
                           const std::vector<GroupDefaults>& defaults = {});

/// `resolve`, with its notes given to the subsystem.
Structure resolve_in(Subsystem& subsystem, const TrussLayout& layout, const Location& where,
                     Joints joints);

/// Notes members and groups that are likely slips of the keyboard.
void note_slips(Subsystem& subsystem, const Structure& structure);

}  // namespace corbel::subsystems::detail
