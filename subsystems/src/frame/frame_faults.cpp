#include "frame/frame_faults.hpp"

#include <fmt/core.h>

#include "structure/faults.hpp"

namespace corbel::subsystems::detail {

void check_plane(const Structure& structure) {
  Faults faults;
  for (const Structure::Node& node : structure.nodes) {
    if (structure.is_plane && (node.position[2] != 0 || node.formulas[2])) {
      faults.add(structure.where, fmt::format("node {} lies outside the plane frame", node.id));
    }
  }
  for (const Structure::Member& member : structure.members) {
    if (structure.is_plane && std::abs(std::sin(2 * member.roll)) > 1e-9) {
      faults.add(
          structure.where,
          fmt::format("member {}: in a plane frame, the roll must be a multiple of 90", member.id));
    }
  }
  faults.throw_if_any();
}

}  // namespace corbel::subsystems::detail
