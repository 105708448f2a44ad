#pragma once

#include "corbel/subsystems/frame.hpp"
#include "truss/fixtures.hpp"

namespace corbel::testing {

inline Model frame_model(const FrameLayout& layout, const FrameDesign& design) {
  Model model;
  model.minimize(frame(model.subsystem("frame"), layout, design).mass);
  return model;
}

/// E = 1200, and a rectangle 1 wide and 2 deep: EIy = 800, EIz = 200, and a mass of 6 a length.
inline FrameDesign plain_frame(bool plane = true) {
  return {.plane = plane,
          .modulus = 1200,
          .density = 3,
          .section = [](const Subsystem& section, const Beams&) { rectangle(section, 1, 2); }};
}

/// Along x in equal members, between the nodes "0" and that of their number.
inline FrameLayout straight_beam(double length, int members, const std::string& first,
                                 const std::string& last) {
  FrameLayout layout;
  for (int k = 0; k <= members; ++k) {
    layout.nodes.push_back({std::to_string(k),
                            {length * k / members, 0},
                            k == 0         ? first
                            : k == members ? last
                                           : ""});
    if (k > 0) {
      layout.members.push_back(
          {"m" + std::to_string(k), std::to_string(k - 1), std::to_string(k), "beam"});
    }
  }
  return layout;
}

}  // namespace corbel::testing
