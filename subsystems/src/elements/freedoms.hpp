#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

/// Up to three orthonormal directions.
using Directions = std::vector<Vector>;

/// The directions in which each joint can move under one set of supports. A direction that no
/// member stiffens is held, with a note; if a load acts along it, this throws InputError.
std::vector<Directions> free_directions(const Structure& structure, std::size_t supports,
                                        std::vector<Diagnostic>& notes);

/// "node 4 along y", or "node 4 along (0.6, 0.8, 0)".
std::string describe_motion(const Structure::Node& node, const Vector& direction);

}  // namespace corbel::subsystems::detail
