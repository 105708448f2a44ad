#pragma once

#include <vector>

#include "corbel/subsystems/panels.hpp"

namespace corbel::subsystems::detail {

/// One stiffener's section. Depths count from the skin's face.
struct StiffenerSection {
  /// A flat part that can cripple.
  struct Wall {
    Expression width;
    /// Of its middle.
    Expression depth;
    bool has_free_edge;
  };

  Expression area;
  Expression centroid;
  /// About the centroid.
  Expression inertia;
  Expression torsion_constant;
  Expression depth;
  std::vector<Wall> walls;
  /// The widths of skin between the lines that support it.
  std::vector<Expression> bays;
};

StiffenerSection stiffener_section(const Stiffeners& stiffeners, const Expression& skin_thickness);

/// The part of its failure strain at which a wall cripples. Metals follow Gerard, and laminates the
/// fits to MIL-HDBK-17's tests that Kassapoglou gives.
Expression crippling_factor(const PanelMaterial& material, const StiffenerSection::Wall& wall,
                            const Expression& thickness);

}  // namespace corbel::subsystems::detail
