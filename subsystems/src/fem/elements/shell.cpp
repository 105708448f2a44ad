#include "fem/elements/shell.hpp"

#include "fem/elements/facet.hpp"

namespace corbel::subsystems::fem {
namespace {

/// Where the strains stand. Those of bending beyond its mean begin with the edges.
template <int Nodes>
struct ShellStrain {
  static constexpr int membrane = 0;
  static constexpr int curvature = 3;
  static constexpr int edges = 6;
  static constexpr int higher_bending = Nodes == 4 ? 6 : 3;
  static constexpr int slope_hourglass = edges + Nodes;
  static constexpr int drilling = edges + higher_bending;
  static constexpr int membrane_hourglass = drilling + Nodes;
};

template <class T>
Matrix<T, 3, 3> symmetric(const T* upper) {
  return {
      {upper[0], upper[1], upper[2], upper[1], upper[3], upper[4], upper[2], upper[4], upper[5]}};
}

/// The strain, with its engineering shear, of a field of that direction and gradient.
template <class T>
Vector3<T> strain_of(const Vector2<T>& direction, const Vector2<T>& gradient) {
  return {{direction[0] * gradient[0], direction[1] * gradient[1],
           direction[0] * gradient[1] + direction[1] * gradient[0]}};
}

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

/// The inverse of the complementary energy of the two linear stress modes.
template <class T>
Matrix<T, 2, 2> hourglass_stiffness(const Facet<T, 4>& facet, const Matrix<T, 3, 3>& compliance) {
  const auto square = [](const Vector2<T>& a) {
    return Vector3<T>{{a[0] * a[0], a[1] * a[1], a[0] * a[1]}};
  };
  const Vector3<T> first = square(facet.along_xi);
  const Vector3<T> second = square(facet.along_eta);
  const T mean = facet.area / 4;
  const T by_xi = cross(facet.along_xi, facet.skew) / mean;
  const T by_eta = cross(facet.skew, facet.along_eta) / mean;
  const Vector3<T> strained = compliance * second;
  const T both = -dot(first, strained) * by_xi * by_eta / 3;
  return (facet.area / 3) *
         inverse(Matrix<T, 2, 2>{{dot(first, compliance * first) * (1.0 - by_eta * by_eta / 3),
                                  both, both, dot(second, strained) * (1.0 - by_xi * by_xi / 3)}});
}

/// Bending beyond the mean curvature of the nodes' slopes.
///
/// Each edge is a Timoshenko beam. With φ = 12 D/(S L²), a part φ/(1 + φ) of its defect is shear,
/// and the rest is taken up by a quadratic bubble in the slope.
template <class T, int Nodes>
struct HigherBending {
  static constexpr int size = ShellStrain<Nodes>::higher_bending;

  Matrix<T, 3, size> mean_curvature{};
  Matrix<T, size, size> stiffness{};
  Matrix<T, 2, size> shear_force{};

  /// `bending` is about the neutral surface. `shear` is null if infinite.
  HigherBending(const Facet<T, Nodes>& facet, const Matrix<T, 3, 3>& bending, const T* shear) {
    std::array<Vector2<T>, Nodes> bubbles;
    std::array<T, Nodes> shears{};
    std::array<T, Nodes> forces;
    for (int k = 0; k < Nodes; ++k) {
      const T length = sqrt(dot(facet.edge(k), facet.edge(k)));
      const Vector2<T> t = (1.0 / length) * facet.edge(k);
      const Vector3<T> bent = strain_of(t, t);
      const T beam = 12 * dot(bent, bending * bent) / (length * length);
      const T phi = shear == nullptr
                        ? T{}
                        : beam / (shear[0] * bent[0] + shear[1] * bent[2] + shear[2] * bent[1]);
      const T by_bending = 1.0 / (1.0 + phi);
      bubbles[k] = (-1.5 * by_bending) * t;
      shears[k] = phi * by_bending * length;
      forces[k] = beam * by_bending * length;
    }
    for (const FacetPoint<Nodes>& point : facet_points<Nodes>) {
      const auto jacobian = facet.jacobian(point.xi, point.eta);
      const T weight = point.weight * jacobian.determinant;
      Matrix<T, 3, size> curvature;
      Matrix<T, 2, Nodes> shear_strain;
      for (int k = 0; k < Nodes; ++k) {
        curvature.add_block(0, k, strain_of(bubbles[k], jacobian.gradient(point.bubble_slope[k])));
        const Vector2<T> field = jacobian.gradient(point.edge_field[k]);
        shear_strain.add_block(0, k, shears[k] * field);
        shear_force.add_block(0, k, (weight * forces[k] / facet.area) * field);
      }
      if constexpr (Nodes == 4) {
        const Vector2<T> gradient = jacobian.gradient({{point.eta, point.xi}});
        curvature.add_block(
            0, 4, Matrix<T, 3, 2>{{gradient[0], 0.0, 0.0, gradient[1], gradient[1], gradient[0]}});
      }
      mean_curvature += (weight / facet.area) * curvature;
      stiffness += congruent(curvature, weight * bending);
      if (shear != nullptr) {
        stiffness.add_block(
            0, 0,
            congruent(shear_strain,
                      weight * Matrix<T, 2, 2>{{shear[0], shear[1], shear[1], shear[2]}}));
      }
    }
    stiffness -= congruent(mean_curvature, facet.area * bending);
  }
};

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
  using Strain = ShellStrain<Nodes>;
  const Facet<T, Nodes> facet(*this, at.points);
  const Matrix<T, 3, 3> a = symmetric(&at.properties[ShellProperty::membrane]);
  const Matrix<T, 3, 3> compliance = inverse(a);
  Elasticity<Shell, T> found;
  auto& [k, recovery] = found;
  recovery.add_block(0, 0, a);
  if constexpr (Nodes == 4) {
    k.add_block(Strain::membrane_hourglass, Strain::membrane_hourglass,
                hourglass_stiffness(facet, compliance));
  }
  if (!bends) {
    k.add_block(0, 0, facet.area * a);
    return found;
  }
  const Matrix<T, 3, 3> b = symmetric(&at.properties[ShellProperty::coupling]);
  const Matrix<T, 3, 3> d = symmetric(&at.properties[ShellProperty::bending]);
  const Matrix<T, 3, 3> neutral = d - congruent(b, compliance);
  const HigherBending<T, Nodes> higher(
      facet, neutral, shear_flexible ? &at.properties[ShellProperty::shear] : nullptr);
  recovery.add_block(0, 3, b);
  recovery.add_block(3, 0, b);
  recovery.add_block(3, 3, d);
  recovery.add_block(0, Strain::edges, b * higher.mean_curvature);
  recovery.add_block(3, Strain::edges, d * higher.mean_curvature);
  recovery.add_block(6, Strain::edges, higher.shear_force);
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < Strain::drilling; ++j) {
      k(i, j) = k(j, i) = facet.area * recovery(i, j);
    }
  }
  k.add_block(Strain::edges, Strain::edges,
              higher.stiffness + congruent(higher.mean_curvature, facet.area * d));
  const T penalty = 2 * neutral(2, 2) + 1e-6 * drilling * a(2, 2) * facet.area / Nodes;
  for (int node = 0; node < Nodes; ++node) {
    k(Strain::drilling + node, Strain::drilling + node) = penalty;
  }
  return found;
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
