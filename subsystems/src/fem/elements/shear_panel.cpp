#include "fem/elements/shear_panel.hpp"

#include "fem/elements/facet.hpp"

namespace corbel::subsystems::fem {
namespace {

/// For a unit flow: each diagonal's tension over its length.
template <class T>
std::array<T, 2> diagonal_forces(const Facet<T, 4>& facet) {
  const auto diagonal = [&](int k) { return facet.corners[k % 2 + 2] - facet.corners[k % 2]; };
  // Two edges' forces meet at each corner, and must add up along its diagonal.
  std::array<T, 3> flows{1.0};
  for (int k = 1; k < 3; ++k) {
    flows[k] =
        -flows[k - 1] * cross(facet.edge(k - 1), diagonal(k)) / cross(facet.edge(k), diagonal(k));
  }
  const T scale = -0.5 / sqrt(flows[2]);
  const auto tension = [&](int corner) {
    const Vector2<T> force =
        flows[corner - 1] * facet.edge(corner - 1) + flows[corner] * facet.edge(corner);
    return scale * dot(force, diagonal(corner)) / dot(diagonal(corner), diagonal(corner));
  };
  return {tension(2), -tension(1)};
}

}  // namespace

template <class T>
StrainMatrix<ShearPanel, T> ShearPanel::strain(const Arguments<ShearPanel, T>& at) const {
  const std::array<T, 2> forces = diagonal_forces(Facet<T, 4>({}, at.points));
  StrainMatrix<ShearPanel, T> row;
  for (int corner = 0; corner < 4; ++corner) {
    row.add_block(
        0, 3 * corner,
        transposed(forces[corner % 2] * (at.points[corner] - at.points[(corner + 2) % 4])));
  }
  return row;
}

/// A skew panel has direct stress too.
template <class T>
Elasticity<ShearPanel, T> ShearPanel::elasticity(const Arguments<ShearPanel, T>& at) const {
  const Facet<T, 4> facet({}, at.points);
  const T skew = dot(facet.along_xi, facet.along_eta) / cross(facet.along_xi, facet.along_eta);
  const T stiffness =
      at.properties[shear_stiffness] / (facet.area * (1.0 + 2 * skew * skew / (1 + poisson)));
  return {{{stiffness}}, {{stiffness}}};
}

template <class T>
MotionMatrix<ShearPanel, T> ShearPanel::mass(const Arguments<ShearPanel, T>& at,
                                             MassKind /*kind*/) const {
  const T quarter = at.properties[mass_per_area] * Facet<T, 4>({}, at.points).area / 4;
  MotionMatrix<ShearPanel, T> matrix;
  for (int k = 0; k < shape.freedoms(); ++k) {
    matrix(k, k) = quarter;
  }
  return matrix;
}

template <class T>
MotionMatrix<ShearPanel, T> ShearPanel::geometric_stiffness(
    const Arguments<ShearPanel, T>& at, const Resultants<ShearPanel, T>& flow) const {
  const std::array<T, 2> forces = diagonal_forces(Facet<T, 4>({}, at.points));
  MotionMatrix<ShearPanel, T> matrix;
  for (int k = 0; k < shape.freedoms(); ++k) {
    matrix(k, k) = flow[0] * forces[k / 3 % 2];
    matrix(k, (k + 6) % 12) = -matrix(k, k);
  }
  return matrix;
}

template <class T>
LoadEffect<ShearPanel, T> ShearPanel::load(const Arguments<ShearPanel, T>& at,
                                           const Load& load) const {
  const Facet<T, 4> facet({}, at.points);
  LoadEffect<ShearPanel, T> effect;
  for (int corner = 0; corner < 4; ++corner) {
    const Vector3<T> traction =
        load.kind == Load::Kind::inertia
            ? at.properties[mass_per_area] * load.body_force(at.points[corner])
            : T(load.values[corner]) * facet.axes[2];
    effect.forces.add_block(3 * corner, 0, facet.area / 4 * traction);
  }
  return effect;
}

template class Elements<ShearPanel>;

}  // namespace corbel::subsystems::fem
