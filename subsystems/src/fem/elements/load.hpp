#pragma once

#include <array>

#include "fem/elements/matrix.hpp"

namespace corbel::subsystems::fem {

/// A load on an element. Its effect is linear in its size, which the analysis applies.
struct Load {
  enum class Kind {
    /// `values`: gravity, then a centre, an angular velocity and an angular acceleration.
    inertia,
    /// Force for each unit of length. `values`: its basic components, then the element's own.
    line,
    /// The element says what the `values` of the others mean.
    point,
    pressure,
    thermal,
  };

  Kind kind = Kind::inertia;
  std::array<double, 12> values{};
  /// Multiplies an inertia load.
  double factor = 1;

  template <class T>
  [[nodiscard]] Vector3<T> vector(int first) const {
    return {{values[first], values[first + 1], values[first + 2]}};
  }

  /// The force on a unit mass at `point` under an inertia load: g - ω × (ω × r) - α × r.
  template <class T>
  [[nodiscard]] Vector3<T> body_force(const Vector3<T>& point) const {
    const Vector3<T> arm = point - vector<T>(3);
    const Vector3<T> spin = vector<T>(6);
    return T(factor) * (vector<T>(0) - cross(spin, cross(spin, arm)) - cross(vector<T>(9), arm));
  }
};

}  // namespace corbel::subsystems::fem
