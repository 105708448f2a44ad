#include "fem/elements/rod.hpp"

namespace corbel::subsystems::fem {
namespace {

template <class T>
Vector3<T> span_of(const Arguments<Rod, T>& at) {
  return at.points[1] - at.points[0];
}

/// [own, other; other, own], where each is a multiple of I plus one of the axis's outer square.
template <class T>
MotionMatrix<Rod, T> end_blocks(const Vector3<T>& axis, const std::array<T, 2>& own,
                                const std::array<T, 2>& other) {
  MotionMatrix<Rod, T> matrix;
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) {
      const auto& [all_round, along] = i / 3 == j / 3 ? own : other;
      matrix(i, j) = along * axis[i % 3] * axis[j % 3] + (i % 3 == j % 3 ? all_round : T{});
    }
  }
  return matrix;
}

}  // namespace

template <class T>
StrainMatrix<Rod, T> Rod::strain(const Arguments<Rod, T>& at) const {
  const Vector3<T> axis = normalized(span_of(at));
  return {{-axis[0], -axis[1], -axis[2], axis[0], axis[1], axis[2]}};
}

template <class T>
Elasticity<Rod, T> Rod::elasticity(const Arguments<Rod, T>& at) const {
  const T stiffness = at.properties[axial_stiffness] / norm(span_of(at));
  return {{{stiffness}}, {{stiffness}}};
}

template <class T>
MotionMatrix<Rod, T> Rod::mass(const Arguments<Rod, T>& at, MassKind kind) const {
  const T total = at.properties[mass_per_length] * norm(span_of(at));
  const Vector3<T> axis = normalized(span_of(at));
  if (kind == MassKind::lumped) {
    return end_blocks<T>(axis, {total / 2, 0.0}, {});
  }
  return end_blocks<T>(axis, {total / 3, 0.0}, {total / 6, 0.0});
}

template <class T>
MotionMatrix<Rod, T> Rod::geometric_stiffness(const Arguments<Rod, T>& at,
                                              const Resultants<Rod, T>& force) const {
  const T string = force[0] / norm(span_of(at));
  return end_blocks<T>(normalized(span_of(at)), {string, -string}, {-string, string});
}

template <class T>
LoadEffect<Rod, T> Rod::load(const Arguments<Rod, T>& at, const Load& load) const {
  LoadEffect<Rod, T> effect;
  if (load.kind == Load::Kind::thermal) {
    effect.resultants[0] = -load.values[0] * at.properties[axial_stiffness];
    effect.forces = -effect.resultants[0] * transposed(strain(at));
    return effect;
  }
  const T half = norm(span_of(at)) / 2;
  for (int end = 0; end < 2; ++end) {
    effect.forces.add_block(
        3 * end, 0,
        load.kind == Load::Kind::inertia
            ? half * at.properties[mass_per_length] * load.body_force(at.points[end])
            : half * load.vector<T>(0));
  }
  return effect;
}

template class Elements<Rod>;

}  // namespace corbel::subsystems::fem
