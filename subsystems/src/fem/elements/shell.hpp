#pragma once

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// Where a shell's section stands among its properties. A symmetric matrix has its upper triangle,
/// row by row. With strains ε + z κ, the resultants are N = A ε + B κ, M = B ε + D κ and Q = S γ.
struct ShellProperty {
  static constexpr int membrane = 0;
  static constexpr int coupling = 6;
  static constexpr int bending = 12;
  static constexpr int shear = 18;
  static constexpr int mass_per_area = 21;
  /// N and M for a unit rise of temperature, held.
  static constexpr int thermal = 22;
  static constexpr int count = 28;
};

/// What a shell element has beside its section.
struct ShellLayout {
  /// The section's axis 1 is the projection of `axis`, or if that is 0 the first edge, turned by
  /// `angle` about the normal.
  Triple axis{};
  double angle = 0;
  /// Of the section's plane z = 0 from the nodes, along the normal.
  double offset = 0;
  bool bends = true;
  /// If not, S is infinite.
  bool shear_flexible = true;
  /// The drilling stiffness, in millionths of A66 times the area: Nastran's K6ROT.
  double drilling = 100;
};

/// A flat shell of three or four nodes, thick or thin.
///
/// - Bending is Katili's discrete Kirchhoff-Mindlin DKMT and DKMQ, which cannot lock.
/// - The membrane has constant strain, and in a quadrilateral the stress modes of Pian and
/// Sumihara.
/// - A warped quadrilateral lies in its mean plane, on rigid links.
/// - A penalty ties each node's drilling rotation to the membrane's own. It is at least of the
/// order
///   of D, or a twisted or curved mesh would be hinged.
///
/// The strains are the mean ε and κ, each edge's defect of Kirchhoff's condition, the drilling
/// misfits, and a quadrilateral's hourglass modes. The resultants are the mean N, M and Q in the
/// section's axes.
///
/// Loads: `pressure` has the corners' values, and then a direction or 0 for the normal. `thermal`
/// has the rise of temperature.
template <int Nodes>
struct Shell : ShellLayout {
  static constexpr ElementShape shape{.nodes = Nodes,
                                      .node_freedoms = 6,
                                      .strains = 6 * Nodes - 6,
                                      .resultants = 8,
                                      .properties = ShellProperty::count,
                                      .stiffness_properties = ShellProperty::mass_per_area,
                                      .geometric_resultants = 3,
                                      .linear = true,
                                      .has_section_curvature = true};

  template <class T>
  StrainMatrix<Shell, T> strain(const Arguments<Shell, T>& at) const;
  template <class T>
  Elasticity<Shell, T> elasticity(const Arguments<Shell, T>& at) const;
  template <class T>
  MotionMatrix<Shell, T> mass(const Arguments<Shell, T>& at, MassKind kind) const;
  template <class T>
  MotionMatrix<Shell, T> geometric_stiffness(const Arguments<Shell, T>& at,
                                             const Resultants<Shell, T>& forces) const;
  template <class T>
  LoadEffect<Shell, T> load(const Arguments<Shell, T>& at, const Load& load) const;
};

extern template class Elements<Shell<3>>;
extern template class Elements<Shell<4>>;

}  // namespace corbel::subsystems::fem
