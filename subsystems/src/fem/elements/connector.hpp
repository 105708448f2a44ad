#pragma once

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// The forces of a mass matrix under an inertia load.
template <class Kernel, class T>
LoadEffect<Kernel, T> inertia_forces(const MotionMatrix<Kernel, T>& mass,
                                     const Arguments<Kernel, T>& at, const Load& load) {
  Column<T, Kernel::shape.freedoms()> accelerations;
  for (int node = 0; node < Kernel::shape.nodes; ++node) {
    accelerations.add_block(6 * node, 0, load.body_force(at.points[node]));
    accelerations.add_block(6 * node + 3, 0, T(-load.factor) * load.vector<T>(9));
  }
  return {mass * accelerations};
}

/// Up to six springs between two nodes, each on a fixed combination of their motions, and a mass on
/// the first combination. One to the ground has the same node twice.
struct Connector {
  static constexpr int scalar_mass = 6;
  static constexpr ElementShape shape{.nodes = 2,
                                      .node_freedoms = 6,
                                      .strains = 6,
                                      .resultants = 6,
                                      .properties = 7,
                                      .stiffness_properties = 6,
                                      .linear = true};
  Matrix<double, 6, 12> stretches{};

  template <class T>
  StrainMatrix<Connector, T> strain(const Arguments<Connector, T>& /*at*/) const {
    return converted<T>(stretches);
  }
  template <class T>
  Elasticity<Connector, T> elasticity(const Arguments<Connector, T>& at) const {
    Matrix<T, 6, 6> springs;
    for (int k = 0; k < 6; ++k) {
      springs(k, k) = at.properties[k];
    }
    return {springs, springs};
  }
  template <class T>
  MotionMatrix<Connector, T> mass(const Arguments<Connector, T>& at, MassKind /*kind*/) const {
    return congruent(strain(at), Matrix<T, 6, 6>{{at.properties[scalar_mass]}});
  }
  template <class T>
  LoadEffect<Connector, T> load(const Arguments<Connector, T>& at, const Load& load) const {
    return inertia_forces(mass(at, MassKind::lumped), at, load);
  }
};

/// A rigid body on a node: a mass at an offset, and beside it any constant matrix.
struct RigidMass {
  static constexpr ElementShape shape{
      .nodes = 1, .node_freedoms = 6, .properties = 1, .linear = true};
  Triple offset{};
  Matrix<double, 6, 6> inertia{};

  template <class T>
  MotionMatrix<RigidMass, T> mass(const Arguments<RigidMass, T>& at, MassKind /*kind*/) const {
    const Matrix<T, 3, 6> link = rigid_link(vector3<T>(offset));
    return at.properties[0] * (transposed(link) * link) + converted<T>(inertia);
  }
  template <class T>
  LoadEffect<RigidMass, T> load(const Arguments<RigidMass, T>& at, const Load& load) const {
    const Vector3<T> arm = vector3<T>(offset);
    LoadEffect<RigidMass, T> effect = inertia_forces(converted<T>(inertia), at, load);
    effect.forces +=
        transposed(rigid_link(arm)) * (at.properties[0] * load.body_force(at.points[0] + arm));
    return effect;
  }
};

}  // namespace corbel::subsystems::fem
