#pragma once

#include <array>
#include <vector>

#include "steel/retained_limits.hpp"

namespace corbel::subsystems::detail {

/// Fills the slopes of the limits that have none by the adjoint method, at the structure's latest
/// check. In second order, the axial forces' own change of the stiffness is left out.
void find_slopes(const CheckedStructure& structure, std::vector<RetainedLimit>& limits);

/// By group and stiffness: the share κ of the structure's resistance to that group's own strains
/// that the group itself gives. It is 1 where statics decides the group's forces.
///
/// If that stiffness grows by the factor 1 + δ, a response changes by its slope times δ/(1 + κδ).
/// That is the Sherman-Morrison formula, exact for a change of rank one.
std::vector<std::array<double, 4>> determinacies(const CheckedStructure& structure);

}  // namespace corbel::subsystems::detail
