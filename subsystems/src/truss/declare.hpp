#pragma once

#include <vector>

#include "truss/groups.hpp"

namespace corbel::subsystems::detail {

/// Declares a truss that owns its areas, with its limits and sections.
TrussOutputs declare_truss(Subsystem& subsystem, Structure structure, const TrussDesign& design,
                           const std::vector<GroupDefaults>& defaults = {});

/// The name under which a section finds its members' modulus.
inline constexpr const char* section_modulus = "modulus_of_members";

}  // namespace corbel::subsystems::detail
