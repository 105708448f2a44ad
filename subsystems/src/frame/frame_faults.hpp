#pragma once

#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

/// Throws InputError for the nodes and members that leave a plane frame's plane.
void check_plane(const Structure& structure);

}  // namespace corbel::subsystems::detail
