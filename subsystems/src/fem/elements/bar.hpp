#pragma once

#include <bitset>

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// A Timoshenko beam with all that Nastran's CBAR and CBEAM have: taper, offsets, pins, and a
/// neutral axis apart from the shear centre. With no bending stiffness it is a rod with torsion.
///
/// Its x runs between the offset ends, along the shear centres. The strains are the elongation, the
/// twist, and the ends' slopes against the chord, of the deflection along y and then along z.
/// The resultants are the forces and moments on the face whose normal is +x, at end a and at end b.
///
/// Loads: `line` and `point` as `BarLoad` says; `thermal` has the free strain, and then the free
/// curvatures v″ and w″ at end a and at end b.
struct Bar {
  enum Property {
    axial_stiffness,
    torsional_stiffness,
    /// The upper triangle of the stiffness on the four slopes, for a unit length.
    bending_stiffness,
    /// K G A along y and z; 0 stands for infinite.
    shear_stiffness = bending_stiffness + 10,
    /// Its y and z at end a, and at end b.
    neutral_axis = shear_stiffness + 2,
    mass_per_length = neutral_axis + 4,
    /// The added mass that falls to each end, for each unit of length.
    added_mass,
    polar_inertia_per_length = added_mass + 2,
    /// (I₁ + I₂)/A.
    squared_polar_radius,
    property_count,
  };
  enum Resultant { axial_force, shear_y, shear_z, torque, moment_y, moment_z, end_b };
  /// The places in a load's values.
  enum BarLoad { direction, is_local = 3, is_moment, start, start_size, end, end_size };
  static constexpr ElementShape shape{.nodes = 2,
                                      .node_freedoms = 6,
                                      .strains = 6,
                                      .resultants = 12,
                                      .properties = property_count,
                                      .stiffness_properties = mass_per_length,
                                      .geometric_resultants = 12};

  /// Lies in the plane of x and y.
  Triple orientation{};
  std::array<Triple, 2> offsets{};
  /// The added mass's y and z at each end.
  std::array<std::array<double, 2>, 2> added_mass_offsets{};
  /// The local freedoms, six at each end, that carry no force.
  std::bitset<12> pins{};
  bool is_rod = false;
  /// The mass matrix by which it weighs.
  MassKind weighs_by = MassKind::lumped;

  template <class T>
  StrainMatrix<Bar, T> strain(const Arguments<Bar, T>& at) const;
  template <class T>
  Elasticity<Bar, T> elasticity(const Arguments<Bar, T>& at) const;
  /// Neither kind has rotary inertia in bending.
  template <class T>
  MotionMatrix<Bar, T> mass(const Arguments<Bar, T>& at, MassKind kind) const;
  template <class T>
  MotionMatrix<Bar, T> geometric_stiffness(const Arguments<Bar, T>& at,
                                           const Resultants<Bar, T>& forces) const;
  template <class T>
  LoadEffect<Bar, T> load(const Arguments<Bar, T>& at, const Load& load) const;
};

extern template class Elements<Bar>;

}  // namespace corbel::subsystems::fem
