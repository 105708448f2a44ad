#pragma once

#include "fem/elements/facet.hpp"

/// A shell's k and R. Its geometry is in the scalar G and its section in T, since a size changes
/// the section alone, and dual numbers cost several times as much as plain ones.
namespace corbel::subsystems::fem {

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

/// M A. The section M may have slopes where the geometry A has none.
template <class G, class T, int R, int C>
Matrix<T, R, C> applied(const Matrix<T, R, R>& section, const Matrix<G, R, C>& geometry) {
  Matrix<T, R, C> product;
  for (int k = 0; k < R * C; ++k) {
    T total = geometry(0, k % C) * section(k / C, 0);
#pragma GCC unroll 2
    for (int inner = 1; inner < R; ++inner) {
      total += geometry(inner, k % C) * section(k / C, inner);
    }
    product[k] = total;
  }
  return product;
}

/// Adds weight Aᵀ M A to an upper triangle.
template <class G, class T, int R, int C>
void add_energy(const G& weight, const Matrix<G, R, C>& geometry, const Matrix<T, R, R>& section,
                Matrix<T, C, C>& upper) {
  const Matrix<T, R, C> stresses = applied(section, weight * geometry);
  for (int i = 0; i < C; ++i) {
    for (int j = i; j < C; ++j) {
      T total = upper(i, j);
#pragma GCC unroll 3
      for (int k = 0; k < R; ++k) {
        total += geometry(k, i) * stresses(k, j);
      }
      upper(i, j) = total;
    }
  }
}

/// The inverse of the complementary energy of the two linear stress modes.
template <class G, class T>
Matrix<T, 2, 2> hourglass_stiffness(const Facet<G, 4>& facet, const Matrix<T, 3, 3>& compliance) {
  const Vector2<G>& a = facet.along_xi;
  const Vector2<G>& b = facet.along_eta;
  Matrix<T, 2, 2> energy;
  add_energy(G(3.0) / facet.area,
             Matrix<G, 3, 2>{
                 {a[0] * a[0], b[0] * b[0], a[1] * a[1], b[1] * b[1], a[0] * a[1], b[0] * b[1]}},
             compliance, energy);
  const G by_xi = 4 * cross(a, facet.skew) / facet.area;
  const G by_eta = 4 * cross(facet.skew, b) / facet.area;
  const T both = (-by_xi * by_eta / 3) * energy(0, 1);
  return inverse(Matrix<T, 2, 2>{{(1.0 - by_eta * by_eta / 3) * energy(0, 0), both, both,
                                  (1.0 - by_xi * by_xi / 3) * energy(1, 1)}});
}

/// The fields of bending beyond the mean curvature of the nodes' slopes, for each edge's defect
/// if it were all bending or all shear, and for a quadrilateral's hourglass modes.
template <class G, int Nodes>
struct HigherFields {
  static constexpr int size = ShellStrain<Nodes>::higher_bending;

  /// By integration point. The curvatures are those beyond their mean.
  std::array<G, Nodes> weights{};
  std::array<Matrix<G, 3, size>, Nodes> curvatures{};
  std::array<Matrix<G, 2, Nodes>, Nodes> shears{};
  Matrix<G, 3, size> mean_curvature{};
  Matrix<G, 2, Nodes> mean_shear{};
  /// By edge: its length, and the curvature of a unit bend along it.
  std::array<G, Nodes> lengths{};
  Matrix<G, 3, Nodes> bends{};

  explicit HigherFields(const Facet<G, Nodes>& facet) {
    std::array<Vector2<G>, Nodes> tangents;
    for (int k = 0; k < Nodes; ++k) {
      lengths[k] = sqrt(dot(facet.edge(k), facet.edge(k)));
      tangents[k] = (1.0 / lengths[k]) * facet.edge(k);
      bends.add_block(0, k, strain_of(tangents[k], tangents[k]));
    }
    for (int p = 0; p < Nodes; ++p) {
      const FacetPoint<Nodes>& point = facet_points<Nodes>[p];
      const auto jacobian = facet.jacobian(point.xi, point.eta);
      weights[p] = point.weight * jacobian.determinant;
      for (int k = 0; k < Nodes; ++k) {
        curvatures[p].add_block(
            0, k, strain_of(G(-1.5) * tangents[k], jacobian.gradient(point.bubble_slope[k])));
        shears[p].add_block(0, k, lengths[k] * jacobian.gradient(point.edge_field[k]));
      }
      if constexpr (Nodes == 4) {
        const Vector2<G> gradient = jacobian.gradient({{point.eta, point.xi}});
        curvatures[p].add_block(
            0, 4, Matrix<G, 3, 2>{{gradient[0], 0.0, 0.0, gradient[1], gradient[1], gradient[0]}});
      }
      mean_curvature += (weights[p] / facet.area) * curvatures[p];
      mean_shear += (weights[p] / facet.area) * shears[p];
    }
    for (Matrix<G, 3, size>& curvature : curvatures) {
      curvature -= mean_curvature;
    }
  }
};

/// Each edge is a Timoshenko beam. With φ = 12 D/(S L²), a part φ/(1 + φ) of its defect is shear,
/// and the rest is taken up by a quadratic bubble in the slope.
///
/// `neutral` is D about the neutral surface. `shear` is null if infinite.
template <class G, class T, int Nodes>
void add_higher_bending(const Facet<G, Nodes>& facet, const Matrix<T, 3, 3>& coupling,
                        const Matrix<T, 3, 3>& bending, const Matrix<T, 3, 3>& neutral,
                        const T* shear, Elasticity<Shell<Nodes>, T>& found) {
  constexpr int size = ShellStrain<Nodes>::higher_bending;
  constexpr int first = ShellStrain<Nodes>::edges;
  const HigherFields<G, Nodes> fields(facet);
  const Matrix<T, 3, Nodes> edge_moments = applied(neutral, fields.bends);
  std::array<T, size> by_bending;
  by_bending.fill(1.0);
  std::array<T, Nodes> by_shear{};
  for (int k = 0; k < Nodes; ++k) {
    const auto bend = [&](int part) { return fields.bends(part, k); };
    const T beam = (12.0 / (fields.lengths[k] * fields.lengths[k])) *
                   (bend(0) * edge_moments(0, k) + bend(1) * edge_moments(1, k) +
                    bend(2) * edge_moments(2, k));
    const T phi = shear == nullptr
                      ? T{}
                      : beam / (bend(0) * shear[0] + bend(2) * shear[1] + bend(1) * shear[2]);
    by_bending[k] = 1.0 / (1.0 + phi);
    by_shear[k] = phi * by_bending[k];
    for (int axis = 0; axis < 2; ++axis) {
      found.recovery(6 + axis, first + k) = fields.mean_shear(axis, k) * (beam * by_bending[k]);
    }
  }
  Matrix<T, size, size> of_bending;
  Matrix<T, Nodes, Nodes> of_shear;
  add_energy(facet.area, fields.mean_curvature, bending, of_bending);
  for (int p = 0; p < Nodes; ++p) {
    add_energy(fields.weights[p], fields.curvatures[p], neutral, of_bending);
    if (shear != nullptr) {
      add_energy(fields.weights[p], fields.shears[p],
                 Matrix<T, 2, 2>{{shear[0], shear[1], shear[1], shear[2]}}, of_shear);
    }
  }
  const Matrix<T, 3, size> forces = applied(coupling, fields.mean_curvature);
  const Matrix<T, 3, size> moments = applied(bending, fields.mean_curvature);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < 3; ++i) {
      found.recovery(i, first + j) = by_bending[j] * forces(i, j);
      found.recovery(3 + i, first + j) = by_bending[j] * moments(i, j);
    }
    for (int i = 0; i <= j; ++i) {
      found.stiffness(first + i, first + j) = found.stiffness(first + j, first + i) =
          by_bending[i] * by_bending[j] * of_bending(i, j) +
          (j < Nodes ? by_shear[i] * by_shear[j] * of_shear(i, j) : T{});
    }
  }
}

template <class G, class T, int Nodes>
Elasticity<Shell<Nodes>, T> elasticity_of(const ShellLayout& layout, const Facet<G, Nodes>& facet,
                                          const T* section) {
  using Strain = ShellStrain<Nodes>;
  const Matrix<T, 3, 3> a = symmetric(section + ShellProperty::membrane);
  const Matrix<T, 3, 3> compliance = inverse(a);
  Elasticity<Shell<Nodes>, T> found;
  auto& [k, recovery] = found;
  recovery.add_block(0, 0, a);
  if constexpr (Nodes == 4) {
    k.add_block(Strain::membrane_hourglass, Strain::membrane_hourglass,
                hourglass_stiffness(facet, compliance));
  }
  if (layout.bends) {
    const Matrix<T, 3, 3> b = symmetric(section + ShellProperty::coupling);
    const Matrix<T, 3, 3> d = symmetric(section + ShellProperty::bending);
    const Matrix<T, 3, 3> neutral = d - congruent(b, compliance);
    recovery.add_block(0, 3, b);
    recovery.add_block(3, 0, b);
    recovery.add_block(3, 3, d);
    add_higher_bending(facet, b, d, neutral,
                       layout.shear_flexible ? section + ShellProperty::shear : nullptr, found);
    const T penalty = 2 * neutral(2, 2) + (1e-6 * layout.drilling * facet.area / Nodes) * a(2, 2);
    for (int node = 0; node < Nodes; ++node) {
      k(Strain::drilling + node, Strain::drilling + node) = penalty;
    }
  }
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < Strain::drilling; ++j) {
      k(i, j) = k(j, i) = facet.area * recovery(i, j);
    }
  }
  return found;
}

}  // namespace corbel::subsystems::fem
