#include "fem/elements/shell.hpp"

#include <type_traits>

#include "fem/elements/shell_elasticity.hpp"

namespace corbel::subsystems::fem {
namespace {

/// Adds the nodes' local motions to rows of B.
template <class T, int Nodes>
struct LocalMotions {
  const Shell<Nodes>& shell;
  const Facet<T, Nodes>& facet;
  StrainMatrix<Shell<Nodes>, T> rows{};

  void add(int row, int freedom, const Vector3<T>& direction) {
    rows.add_block(row, freedom, transposed(direction));
  }
  void deflection(int row, int node, const T& factor) {
    add(row, 6 * node, factor * facet.axes[2]);
  }
  /// Of the normal's slope β, by which a point at height z moves z β.
  void slope(int row, int node, const Vector2<T>& along) {
    add(row, 6 * node + 3, along[0] * facet.axes[1] - along[1] * facet.axes[0]);
  }
  /// Of the corner in the section's plane. A membrane's links turn with its plane.
  void shift(int row, int node, const Vector2<T>& along) {
    add(row, 6 * node, along[0] * facet.axes[0] + along[1] * facet.axes[1]);
    const T link = shell.offset - facet.heights[node];
    if (shell.bends) {
      slope(row, node, link * along);
    }
    for (int other = 0; other < Nodes && !shell.bends; ++other) {
      deflection(row, other, -link * dot(along, facet.mean_slope(other)));
    }
  }
};

/// A node's part in the amplitude of ξ η, which is orthogonal to every linear field.
template <class T>
T hourglass_weight(const Facet<T, 4>& facet, int node) {
  return (node % 2 == 0 ? 0.25 : -0.25) - dot(facet.skew, facet.mean_slope(node));
}

template <class T>
void add_hourglass_modes(LocalMotions<T, 4>& motions) {
  using Strain = ShellStrain<4>;
  const Facet<T, 4>& facet = motions.facet;
  const auto centre = facet.jacobian(0, 0);
  for (int node = 0; node < 4; ++node) {
    const T weight = hourglass_weight(facet, node);
    motions.slope(Strain::slope_hourglass, node, {{weight, 0.0}});
    motions.slope(Strain::slope_hourglass + 1, node, {{0.0, weight}});
    motions.shift(Strain::membrane_hourglass, node, weight * facet.along_xi);
    motions.shift(Strain::membrane_hourglass + 1, node, weight * facet.along_eta);
    // In pure bending a corner turns twice as far as the bilinear field shows.
    for (int corner = 0; corner < 4; ++corner) {
      const Vector2<T> gradient =
          centre.gradient({{corner < 2 ? -1.0 : 1.0, corner % 3 == 0 ? -1.0 : 1.0}});
      motions.shift(Strain::drilling + corner, node,
                    weight * Vector2<T>{{gradient[1], -gradient[0]}});
    }
  }
}

/// Integrates term(jacobian, point, i, j) for each pair of nodes,
/// and puts that on all three translations.
template <class T, int Nodes, class Term>
MotionMatrix<Shell<Nodes>, T> on_translations(const Facet<T, Nodes>& facet, Term&& term) {
  MotionMatrix<Shell<Nodes>, T> matrix;
  for (const FacetPoint<Nodes>& point : facet_points<Nodes>) {
    const auto jacobian = facet.jacobian(point.xi, point.eta);
    for (int k = 0; k < Nodes * Nodes; ++k) {
      const T value =
          point.weight * jacobian.determinant * term(jacobian, point, k / Nodes, k % Nodes);
      for (int axis = 0; axis < 3; ++axis) {
        matrix(6 * (k / Nodes) + axis, 6 * (k % Nodes) + axis) += value;
      }
    }
  }
  return matrix;
}

}  // namespace

template <int Nodes>
template <class T>
StrainMatrix<Shell<Nodes>, T> Shell<Nodes>::strain(const Arguments<Shell, T>& at) const {
  using Strain = ShellStrain<Nodes>;
  const Facet<T, Nodes> facet(*this, at.points);
  LocalMotions<T, Nodes> motions{*this, facet};
  for (int node = 0; node < Nodes; ++node) {
    const Vector2<T> b = facet.mean_slope(node);
    const std::array<Vector2<T>, 3> strains{{{{b[0], 0.0}}, {{0.0, b[1]}}, {{b[1], b[0]}}}};
    for (int k = 0; k < 3; ++k) {
      motions.shift(Strain::membrane + k, node, strains[k]);
      motions.slope(Strain::curvature + k, node, strains[k]);
    }
    const T inverse_length = 1.0 / sqrt(dot(facet.edge(node), facet.edge(node)));
    for (int end = 0; end < 2; ++end) {
      motions.deflection(Strain::edges + node, (node + end) % Nodes,
                         (2.0 * end - 1) * inverse_length);
      motions.slope(Strain::edges + node, (node + end) % Nodes,
                    (0.5 * inverse_length) * facet.edge(node));
    }
    motions.add(Strain::drilling + node, 6 * node + 3, facet.axes[2]);
    for (int corner = 0; corner < Nodes; ++corner) {
      motions.shift(Strain::drilling + corner, node, {{0.5 * b[1], -0.5 * b[0]}});
    }
  }
  if constexpr (Nodes == 4) {
    add_hourglass_modes(motions);
  }
  return motions.rows;
}

template <int Nodes>
template <class T>
[[gnu::flatten]] Elasticity<Shell<Nodes>, T> Shell<Nodes>::elasticity(
    const Arguments<Shell, T>& at) const {
  std::array<Vector3<double>, Nodes> points;
  bool moves = false;
  for (int k = 0; k < 3 * Nodes; ++k) {
    points[k / 3][k % 3] = value_of(at.points[k / 3][k % 3]);
    moves = moves || !is_zero(at.points[k / 3][k % 3] - points[k / 3][k % 3]);
  }
  if constexpr (std::is_same_v<T, Dual>) {
    if (moves) {
      return elasticity_of(*this, Facet<T, Nodes>(*this, at.points), at.properties.data());
    }
  }
  return elasticity_of(*this, Facet<double, Nodes>(*this, points), at.properties.data());
}

template <int Nodes>
template <class T>
MotionMatrix<Shell<Nodes>, T> Shell<Nodes>::mass(const Arguments<Shell, T>& at,
                                                 MassKind kind) const {
  return on_translations(
      Facet<T, Nodes>(*this, at.points), [&](const auto&, const auto& point, int i, int j) {
        const double other = kind == MassKind::consistent ? point.value[j] : (i == j ? 1 : 0);
        return point.value[i] * other * at.properties[ShellProperty::mass_per_area];
      });
}

template <int Nodes>
template <class T>
MotionMatrix<Shell<Nodes>, T> Shell<Nodes>::geometric_stiffness(
    const Arguments<Shell, T>& at, const Resultants<Shell, T>& forces) const {
  const Matrix<T, 2, 2> tensor{{forces[0], forces[2], forces[2], forces[1]}};
  return on_translations(Facet<T, Nodes>(*this, at.points), [&](const auto& jacobian,
                                                                const auto& point, int i, int j) {
    return dot(jacobian.gradient(point.slope[i]), tensor * jacobian.gradient(point.slope[j]));
  });
}

template <int Nodes>
template <class T>
LoadEffect<Shell<Nodes>, T> Shell<Nodes>::load(const Arguments<Shell, T>& at,
                                               const Load& load) const {
  const Facet<T, Nodes> facet(*this, at.points);
  LoadEffect<Shell, T> effect;
  if (load.kind == Load::Kind::thermal) {
    // The free strains of the section, and the forces that would cause them.
    const Elasticity<Shell, T> elastic = elasticity(at);
    Matrix<T, 6, 6> section;
    Column<T, 6> held;
    for (int i = 0; i < 6; ++i) {
      std::copy_n(&elastic.recovery.entries[i * shape.strains], 6, &section(i, 0));
      held[i] = i < 3 || bends ? load.values[0] * at.properties[ShellProperty::thermal + i] : T{};
    }
    Column<T, shape.strains> free;
    free.add_block(0, 0, inverse(section) * held);
    effect.forces = transposed(strain(at)) * (elastic.stiffness * free);
    effect.resultants.add_block(0, 0, -held);
    return effect;
  }
  const bool is_normal = is_zero(dot(load.vector<T>(4), load.vector<T>(4)));
  for (const FacetPoint<Nodes>& point : facet_points<Nodes>) {
    const T weight = point.weight * facet.jacobian(point.xi, point.eta).determinant;
    double pressure = 0;
    for (int node = 0; node < Nodes; ++node) {
      pressure += point.value[node] * load.values[node];
    }
    for (int node = 0; node < Nodes; ++node) {
      const Vector3<T> traction =
          load.kind == Load::Kind::inertia
              ? at.properties[ShellProperty::mass_per_area] * load.body_force(at.points[node])
              : T(pressure) * (is_normal ? facet.axes[2] : load.vector<T>(4));
      effect.forces.add_block(6 * node, 0, point.value[node] * weight * traction);
    }
  }
  return effect;
}

template class Elements<Shell<3>>;
template class Elements<Shell<4>>;

}  // namespace corbel::subsystems::fem
