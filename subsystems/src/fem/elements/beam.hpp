#pragma once

#include <array>

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// A straight Euler-Bernoulli beam. Its x runs from end a to end b, and its depth lies along its z.
///
/// The strains are Argyris's natural modes: the elongation, the twist, and in each plane the two
/// ends' slopes against the chord. Under a uniform load, statics is exact.
///
/// For vibration and buckling, the curvature along the beam is a series of Legendre polynomials.
/// The terms that the ends do not decide are its interior freedoms: the hierarchical p-version of
/// Szabó and Babuška. One element then has the accuracy of a fine mesh, and the same K.
///
/// The resultants are those on the face whose normal is +x. A moment is a parabola through its
/// values at end a, the middle and end b. Loads: `inertia` by gravity, and `line`.
struct Beam {
  enum Property {
    axial_stiffness,
    torsional_stiffness,
    bending_stiffness_y,
    bending_stiffness_z,
    mass_per_length,
    polar_inertia_per_length,
  };
  enum Resultant {
    axial_force_a,
    axial_force_b,
    torque,
    moment_y_a,
    moment_y_middle,
    moment_y_b,
    moment_z_a,
    moment_z_middle,
    moment_z_b,
  };
  /// Terms of the series in each plane, and beyond the linear ones of stretch and of twist.
  static constexpr int bending_terms = 10;
  static constexpr int stretching_terms = 2;
  static constexpr ElementShape shape{.nodes = 2,
                                      .node_freedoms = 6,
                                      .strains = 6,
                                      .resultants = 9,
                                      .properties = 6,
                                      .stiffness_properties = 4,
                                      .geometric_resultants = 2,
                                      .interior = 2 * (bending_terms + stretching_terms),
                                      .linear = true};

  /// In a plane frame, z lies in the plane, and nothing moves out of it. Otherwise z lies in the
  /// vertical plane through the beam, or along the basic x if the beam is vertical.
  bool plane = false;
  /// Turns y and z about x, in radians.
  double roll = 0;
  /// A pinned end carries no bending moment.
  std::array<bool, 2> pinned{};

  /// As rows.
  template <class T>
  Matrix<T, 3, 3> axes(const Vector3<T>& span) const;

  /// The translation at s, from 0 at end a to 1 at end b, for a motion of all its freedoms.
  [[nodiscard]] Triple translation(const Arguments<Beam, double>& at, const double* motion,
                                   double s) const;

  template <class T>
  StrainMatrix<Beam, T> strain(const Arguments<Beam, T>& at) const;
  template <class T>
  Elasticity<Beam, T> elasticity(const Arguments<Beam, T>& at) const;
  template <class T>
  InteriorColumn<Beam, T> interior_stiffness(const Arguments<Beam, T>& at) const;
  /// Always that of the continuum.
  template <class T>
  MotionMatrix<Beam, T> mass(const Arguments<Beam, T>& at, MassKind kind) const;
  template <class T>
  MotionMatrix<Beam, T> geometric_stiffness(const Arguments<Beam, T>& at,
                                            const Resultants<Beam, T>& forces) const;
  template <class T>
  LoadEffect<Beam, T> load(const Arguments<Beam, T>& at, const Load& load) const;
};

extern template class Elements<Beam>;

}  // namespace corbel::subsystems::fem
