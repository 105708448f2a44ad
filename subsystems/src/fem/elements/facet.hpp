#pragma once

#include <array>

#include "fem/elements/shell.hpp"

namespace corbel::subsystems::fem {

template <class T>
using Vector2 = Column<T, 2>;

/// The shape functions at an integration point, with derivatives by the natural ξ and η.
template <int Nodes>
struct FacetPoint {
  double weight = 0;
  double xi = 0;
  double eta = 0;
  std::array<double, Nodes> value{};
  std::array<Vector2<double>, Nodes> slope{};
  /// Edge k runs from node k to the next. Its bubble is 1 at its middle.
  std::array<Vector2<double>, Nodes> bubble_slope{};
  /// The covariant components of the field whose integral along that edge alone is 1.
  std::array<Vector2<double>, Nodes> edge_field{};
};

constexpr FacetPoint<3> triangle_point(double x, double y) {
  const double z = 1 - x - y;
  return {1.0 / 6,
          x,
          y,
          {z, x, y},
          {{{{-1, -1}}, {{1, 0}}, {{0, 1}}}},
          {{{{4 * (z - x), -4 * x}}, {{4 * y, 4 * x}}, {{-4 * y, 4 * (z - y)}}}},
          {{{{1 - y, x}}, {{-y, x}}, {{-y, x - 1}}}}};
}

constexpr FacetPoint<4> quadrilateral_point(double x, double y) {
  const double left = (1 - x) / 2;
  const double right = (1 + x) / 2;
  const double low = (1 - y) / 2;
  const double high = (1 + y) / 2;
  return {1,
          x,
          y,
          {left * low, right * low, right * high, left * high},
          {{{{-low / 2, -left / 2}},
            {{low / 2, -right / 2}},
            {{high / 2, right / 2}},
            {{-high / 2, left / 2}}}},
          {{{{-2 * x * low, -2 * left * right}},
            {{2 * low * high, -2 * y * right}},
            {{-2 * x * high, 2 * left * right}},
            {{-2 * low * high, -2 * y * left}}}},
          {{{{low / 2, 0}}, {{0, right / 2}}, {{-high / 2, 0}}, {{0, -left / 2}}}}};
}

template <int Nodes>
inline constexpr auto facet_points = [] {
  constexpr double g = 0.5773502691896258;
  if constexpr (Nodes == 3) {
    return std::array{triangle_point(1.0 / 6, 1.0 / 6), triangle_point(2.0 / 3, 1.0 / 6),
                      triangle_point(1.0 / 6, 2.0 / 3)};
  } else {
    return std::array{quadrilateral_point(-g, -g), quadrilateral_point(g, -g),
                      quadrilateral_point(g, g), quadrilateral_point(-g, g)};
  }
}();

template <class T>
T cross(const Vector2<T>& a, const Vector2<T>& b) {
  return a[0] * b[1] - a[1] * b[0];
}

/// An element's mean plane, in the axes of its section.
template <class T, int Nodes>
struct Facet {
  /// Axes 1 and 2, and the normal.
  std::array<Vector3<T>, 3> axes{};
  std::array<Vector2<T>, Nodes> corners{};
  /// Of the nodes above the plane.
  std::array<T, Nodes> heights{};
  T area{};
  /// A point is at its centre + along_xi ξ + along_eta η + skew ξ η.
  Vector2<T> along_xi{};
  Vector2<T> along_eta{};
  Vector2<T> skew{};

  Facet(const ShellLayout& layout, const std::array<Vector3<T>, Nodes>& points) {
    const Vector3<T> twice = cross(points[2] - points[0], points[Nodes == 4 ? 3 : 2] - points[1]);
    area = 0.5 * norm(twice);
    axes[2] = (0.5 / area) * twice;
    const Vector3<T> guide =
        layout.axis == Triple{} ? points[1] - points[0] : vector3<T>(layout.axis);
    axes[0] = normalized(guide - dot(guide, axes[2]) * axes[2]);
    if (layout.angle != 0) {
      axes[0] =
          T(std::cos(layout.angle)) * axes[0] + T(std::sin(layout.angle)) * cross(axes[2], axes[0]);
    }
    axes[1] = cross(axes[2], axes[0]);
    Vector3<T> centre;
    for (const Vector3<T>& point : points) {
      centre += T(1.0 / Nodes) * point;
    }
    for (int i = 0; i < Nodes; ++i) {
      const Vector3<T> arm = points[i] - centre;
      corners[i] = {{dot(arm, axes[0]), dot(arm, axes[1])}};
      heights[i] = dot(arm, axes[2]);
    }
    if constexpr (Nodes == 3) {
      along_xi = corners[1] - corners[0];
      along_eta = corners[2] - corners[0];
    } else {
      along_xi = T(0.5) * (corners[1] + corners[2]);
      along_eta = T(0.5) * (corners[2] + corners[3]);
      skew = T(0.5) * (corners[0] + corners[2]);
    }
  }

  [[nodiscard]] Vector2<T> edge(int k) const { return corners[(k + 1) % Nodes] - corners[k]; }

  /// The mean gradient of a node's shape function.
  [[nodiscard]] Vector2<T> mean_slope(int node) const {
    const Vector2<T> across = corners[(node + 1) % Nodes] - corners[(node + Nodes - 1) % Nodes];
    return (0.5 / area) * Vector2<T>{{across[1], -across[0]}};
  }

  /// The mapping at one point.
  struct Jacobian {
    Vector2<T> of_xi;
    Vector2<T> of_eta;
    T determinant;

    [[nodiscard]] Vector2<T> gradient(const Vector2<double>& natural) const {
      return {{natural[0] * of_xi[0] + natural[1] * of_eta[0],
               natural[0] * of_xi[1] + natural[1] * of_eta[1]}};
    }
  };
  [[nodiscard]] Jacobian jacobian(double xi, double eta) const {
    const Vector2<T> first = along_xi + T(eta) * skew;
    const Vector2<T> second = along_eta + T(xi) * skew;
    const T determinant = cross(first, second);
    const T inverse = 1.0 / determinant;
    return {{{inverse * second[1], -inverse * second[0]}},
            {{-inverse * first[1], inverse * first[0]}},
            determinant};
  }
};

}  // namespace corbel::subsystems::fem
