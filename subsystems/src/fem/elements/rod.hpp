#pragma once

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// A bar that carries axial force alone. Its strain is its elongation, k = EA/L, and its resultant
/// is the axial force, with tension positive.
///
/// Loads: `inertia` and `line` go half to each end. `thermal` has the free strain in `values[0]`.
struct Rod {
  enum Property { axial_stiffness, mass_per_length };
  static constexpr ElementShape shape{.nodes = 2,
                                      .node_freedoms = 3,
                                      .strains = 1,
                                      .resultants = 1,
                                      .properties = 2,
                                      .stiffness_properties = 1,
                                      .geometric_resultants = 1,
                                      .linear = true};

  template <class T>
  StrainMatrix<Rod, T> strain(const Arguments<Rod, T>& at) const;
  template <class T>
  Elasticity<Rod, T> elasticity(const Arguments<Rod, T>& at) const;
  template <class T>
  MotionMatrix<Rod, T> mass(const Arguments<Rod, T>& at, MassKind kind) const;
  /// N/L, across the rod only.
  template <class T>
  MotionMatrix<Rod, T> geometric_stiffness(const Arguments<Rod, T>& at,
                                           const Resultants<Rod, T>& force) const;
  template <class T>
  LoadEffect<Rod, T> load(const Arguments<Rod, T>& at, const Load& load) const;
};

extern template class Elements<Rod>;

}  // namespace corbel::subsystems::fem
