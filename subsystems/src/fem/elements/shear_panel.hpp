#pragma once

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// A quadrilateral that carries shear flow along its edges and nothing else, after Garvey. The
/// flows that are in equilibrium give corner forces along the diagonals. The resultant is the
/// geometric mean of the flows on opposite edges.
struct ShearPanel {
  enum Property { shear_stiffness, mass_per_area };
  static constexpr ElementShape shape{.nodes = 4,
                                      .node_freedoms = 3,
                                      .strains = 1,
                                      .resultants = 1,
                                      .properties = 2,
                                      .stiffness_properties = 1,
                                      .geometric_resultants = 1,
                                      .linear = true};
  double poisson = 0;

  template <class T>
  StrainMatrix<ShearPanel, T> strain(const Arguments<ShearPanel, T>& at) const;
  template <class T>
  Elasticity<ShearPanel, T> elasticity(const Arguments<ShearPanel, T>& at) const;
  /// Always lumped.
  template <class T>
  MotionMatrix<ShearPanel, T> mass(const Arguments<ShearPanel, T>& at, MassKind kind) const;
  template <class T>
  MotionMatrix<ShearPanel, T> geometric_stiffness(const Arguments<ShearPanel, T>& at,
                                                  const Resultants<ShearPanel, T>& flow) const;
  /// Inertia, and a uniform pressure.
  template <class T>
  LoadEffect<ShearPanel, T> load(const Arguments<ShearPanel, T>& at, const Load& load) const;
};

extern template class Elements<ShearPanel>;

}  // namespace corbel::subsystems::fem
