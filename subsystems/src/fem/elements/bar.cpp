#include "fem/elements/bar.hpp"

#include "fem/elements/connector.hpp"

namespace corbel::subsystems::fem {
namespace {

template <class T>
using LocalRow = Matrix<T, 1, 12>;
template <class T>
using LocalMatrix = Matrix<T, 12, 12>;

/// Gauss's rule of four points on [0, 1], which is exact for the products of two cubics.
constexpr std::array<std::array<double, 2>, 4> bar_points{
    {{0.06943184420297371, 0.17392742256872693},
     {0.33000947820757187, 0.32607257743127307},
     {0.6699905217924281, 0.32607257743127307},
     {0.9305681557970263, 0.17392742256872693}}};

template <class T>
struct BarGeometry {
  T length;
  Matrix<T, 3, 3> axes;
  /// The local freedoms of the offset ends, by those of the nodes.
  LocalMatrix<T> to_local;
  /// The strains by the local freedoms.
  Matrix<T, 6, 12> strains;

  BarGeometry(const Bar& bar, const Arguments<Bar, T>& at) {
    const Vector3<T> span =
        at.points[1] + vector3<T>(bar.offsets[1]) - at.points[0] - vector3<T>(bar.offsets[0]);
    length = norm(span);
    const Vector3<T> x = normalized(span);
    const Vector3<T> z = normalized(cross(x, vector3<T>(bar.orientation)));
    axes.add_block(0, 0, transposed(x));
    axes.add_block(1, 0, transposed(cross(z, x)));
    axes.add_block(2, 0, transposed(z));
    for (int end = 0; end < 2; ++end) {
      to_local.add_block(6 * end, 6 * end, axes * rigid_link(vector3<T>(bar.offsets[end])));
      to_local.add_block(6 * end + 3, 6 * end + 3, axes);
      strains(0, 6 * end) = strains(1, 6 * end + 3) = 2.0 * end - 1;
      strains(2 + end, 6 * end + 5) = 1;
      strains(4 + end, 6 * end + 4) = -1;
      strains(2 + end, 1) = strains(4 + end, 2) = 1.0 / length;
      strains(2 + end, 7) = strains(4 + end, 8) = -1.0 / length;
    }
  }

  /// At s from 0 to 1: a local freedom that varies linearly.
  [[nodiscard]] static LocalRow<T> linear(int freedom, double s) {
    LocalRow<T> row;
    row[freedom] = 1 - s;
    row[6 + freedom] = s;
    return row;
  }

  /// The cubic deflection along y (1) or z (2), or its first or second derivative.
  [[nodiscard]] LocalRow<T> cubic(int axis, double s, int derivative) const {
    const std::array<std::array<double, 2>, 3> by_slopes{{{s * (1 - s) * (1 - s), s * s * (s - 1)},
                                                          {(1 - s) * (1 - 3 * s), s * (3 * s - 2)},
                                                          {6 * s - 4, 6 * s - 2}}};
    const T unit = derivative == 0 ? length : (derivative == 1 ? T(1) : 1.0 / length);
    Matrix<T, 1, 6> weights;
    weights[2 * axis] = by_slopes[derivative][0] * unit;
    weights[2 * axis + 1] = by_slopes[derivative][1] * unit;
    const LocalRow<T> bow = weights * strains;
    if (derivative == 0) {
      return bow + linear(axis, s);
    }
    return derivative == 1 ? bow + (1.0 / length) * (linear(axis, 1) - linear(axis, 0)) : bow;
  }

  /// A local freedom's motion at s.
  [[nodiscard]] LocalRow<T> motion(int freedom, double s) const {
    if (freedom % 3 == 0) {
      return linear(freedom, s);
    }
    return freedom < 3 ? cubic(freedom, s, 0) : T(freedom == 5 ? 1 : -1) * cubic(6 - freedom, s, 1);
  }
};

/// Puts a spring of that stiffness in series on the strains `mode`. Gives the stresses for a unit
/// force on the spring, with the nodes held.
template <class T>
Column<T, 6> release(Matrix<T, 6, 6>& stiffness, const Column<T, 6>& mode, const T& spring) {
  const Column<T, 6> stresses = stiffness * mode;
  const T total = dot(mode, stresses) + spring;
  if (!(total > 0.0)) {
    return {};
  }
  for (int k = 0; k < 36; ++k) {
    const T rest = stiffness[k] - stresses[k / 6] * stresses[k % 6] / total;
    // What rounding leaves would count as stiffness.
    stiffness[k] = abs(rest) < 1e-13 * abs(stiffness[k]) ? T{} : rest;
  }
  return (1.0 / total) * stresses;
}

template <class T>
Column<T, 6> column_of(const Matrix<T, 6, 12>& strains, int freedom) {
  Column<T, 6> column;
  for (int k = 0; k < 6; ++k) {
    column[k] = strains(k, freedom);
  }
  return column;
}

/// Before the pins are released.
template <class T>
Matrix<T, 6, 6> stiffness_of(const Arguments<Bar, T>& at, const T& length) {
  const auto& p = at.properties;
  Matrix<T, 6, 6> k;
  k(1, 1) = p[Bar::torsional_stiffness] / length;
  for (int i = 2, next = Bar::bending_stiffness; i < 6; ++i) {
    for (int j = i; j < 6; ++j) {
      k(i, j) = k(j, i) = p[next++] / length;
    }
  }
  for (int plane = 0; plane < 2; ++plane) {
    if (p[Bar::shear_stiffness + plane] > 0.0) {
      Column<T, 6> both_slopes;
      both_slopes[2 + 2 * plane] = both_slopes[3 + 2 * plane] = 1;
      release(k, both_slopes, p[Bar::shear_stiffness + plane] * length);
    }
  }
  const T* axis = &p[Bar::neutral_axis];
  const Matrix<T, 1, 6> stretch{{1.0, 0.0, axis[0], -axis[2], axis[1], -axis[3]}};
  return k + congruent(stretch, Matrix<T, 1, 1>{{p[Bar::axial_stiffness] / length}});
}

/// The resultants from the local forces that act on the ends.
template <class T, int Columns>
Matrix<T, 12, Columns> on_faces(Matrix<T, 12, Columns> forces) {
  for (int k = 0; k < 6 * Columns; ++k) {
    forces[k] = -forces[k];
  }
  return forces;
}

/// The local motions of a uniform bar's ends, which at a pin are not those of the node.
template <class T>
LocalMatrix<T> pinned_motions(const Bar& bar, const BarGeometry<T>& geometry) {
  Matrix<T, 6, 6> k;
  k(0, 0) = k(1, 1) = 1;
  k.add_block(2, 2, Matrix<T, 2, 2>{{4.0, 2.0, 2.0, 4.0}});
  k.add_block(4, 4, Matrix<T, 2, 2>{{4.0, 2.0, 2.0, 4.0}});
  std::array<Column<T, 6>, 12> responses{};
  for (int freedom = 0; freedom < 12; ++freedom) {
    if (bar.pins[freedom]) {
      responses[freedom] = release(k, column_of(geometry.strains, freedom), T{});
    }
  }
  LocalMatrix<T> motions = geometry.to_local;
  for (int freedom = 11; freedom >= 0; --freedom) {
    if (bar.pins[freedom]) {
      motions.add_block(freedom, 0, -(transposed(responses[freedom]) * geometry.strains) * motions);
    }
  }
  return motions;
}

/// matrix += weight (aᵀ b + bᵀ a)/2
template <class T>
void add_product(LocalMatrix<T>& matrix, const T& weight, const LocalRow<T>& a,
                 const LocalRow<T>& b) {
  const LocalMatrix<T> product = transposed((0.5 * weight) * a) * b;
  matrix += product + transposed(product);
}

/// The local forces that do the same work as a load along the bar.
template <class T>
Column<T, 12> applied_forces(const BarGeometry<T>& geometry, const Load& load) {
  const auto& v = load.values;
  const Vector3<T> given = load.vector<T>(Bar::direction);
  const Vector3<T> local = v[Bar::is_local] != 0 ? given : geometry.axes * given;
  LocalRow<T> forces;
  const auto add = [&](double s, const T& size) {
    for (int axis = 0; axis < 3; ++axis) {
      forces += size * local[axis] * geometry.motion(axis + (v[Bar::is_moment] != 0 ? 3 : 0), s);
    }
  };
  if (load.kind == Load::Kind::point) {
    add(v[Bar::start], v[Bar::start_size]);
  }
  for (const auto& [part, weight] : bar_points) {
    const double extent = load.kind == Load::Kind::point ? 0 : v[Bar::end] - v[Bar::start];
    add(v[Bar::start] + part * extent,
        weight * extent * ((1 - part) * v[Bar::start_size] + part * v[Bar::end_size]) *
            geometry.length);
  }
  return transposed(forces);
}

}  // namespace

template <class T>
StrainMatrix<Bar, T> Bar::strain(const Arguments<Bar, T>& at) const {
  const BarGeometry<T> geometry(*this, at);
  return geometry.strains * geometry.to_local;
}

template <class T>
Elasticity<Bar, T> Bar::elasticity(const Arguments<Bar, T>& at) const {
  const BarGeometry<T> geometry(*this, at);
  Matrix<T, 6, 6> k = stiffness_of(at, geometry.length);
  for (int freedom = 0; freedom < 12; ++freedom) {
    if (pins[freedom]) {
      release(k, column_of(geometry.strains, freedom), T{});
    }
  }
  return {k, on_faces(transposed(geometry.strains) * k)};
}

template <class T>
MotionMatrix<Bar, T> Bar::mass(const Arguments<Bar, T>& at, MassKind kind) const {
  const BarGeometry<T> geometry(*this, at);
  const auto& p = at.properties;
  const bool is_coupled = kind == MassKind::consistent;
  const bool spreads_added = is_coupled && added_mass_offsets == decltype(added_mass_offsets){};
  const T spread = geometry.length *
                   (p[mass_per_length] + (spreads_added ? p[added_mass] + p[added_mass + 1] : T{}));
  const T polar = geometry.length * p[polar_inertia_per_length];
  LocalMatrix<T> local;
  for (int freedom = 0; freedom < 4; ++freedom) {
    const T whole = freedom < 3 ? spread : polar;
    // Nastran couples a rod along its axis alone, and halfway between the two kinds.
    const double coupled = !is_coupled ? 0 : (!is_rod ? 1 : (freedom == 0 ? 0.5 : 0));
    local(freedom, freedom) += (1 - coupled) * whole / 2;
    local(6 + freedom, 6 + freedom) += (1 - coupled) * whole / 2;
    for (const auto& [s, weight] : bar_points) {
      if (coupled > 0) {
        const LocalRow<T> row = geometry.motion(freedom, s);
        add_product(local, coupled * weight * whole, row, row);
      }
    }
  }
  for (int side = 0; side < 2 && !spreads_added; ++side) {
    const auto [y, z] = added_mass_offsets[side];
    const Matrix<T, 3, 6> link = rigid_link(Vector3<T>{{0.0, y, z}});
    local.add_block(6 * side, 6 * side,
                    geometry.length * p[added_mass + side] * (transposed(link) * link));
  }
  return congruent(is_coupled && !is_rod ? pinned_motions(*this, geometry) : geometry.to_local,
                   local);
}

/// Twice the energy is ∫ N (v′² + w′² + r² θ′²) + 2 θ (My v″ + Mz w″) + T (v″ w′ − w″ v′) dx, with
/// the ends' moments taken as semitangential (Argyris).
template <class T>
MotionMatrix<Bar, T> Bar::geometric_stiffness(const Arguments<Bar, T>& at,
                                              const Resultants<Bar, T>& forces) const {
  using Geometry = BarGeometry<T>;
  const Geometry geometry(*this, at);
  const auto force = [&](int which, double s) {
    return (1 - s) * forces[which] + s * forces[end_b + which];
  };
  const auto rate = [&](int freedom) {
    return (1.0 / geometry.length) * (Geometry::linear(freedom, 1) - Geometry::linear(freedom, 0));
  };
  LocalMatrix<T> local;
  const T string = force(axial_force, 0.5) * geometry.length;
  if (is_rod) {
    add_product(local, string, rate(1), rate(1));
    add_product(local, string, rate(2), rate(2));
    return congruent(geometry.to_local, local);
  }
  add_product(local, string * at.properties[squared_polar_radius], rate(3), rate(3));
  for (int axis = 1; axis < 3; ++axis) {
    for (const auto& [s, weight] : bar_points) {
      const T step = weight * geometry.length;
      const LocalRow<T> slope = geometry.cubic(axis, s, 1);
      const LocalRow<T> curvature = geometry.cubic(axis, s, 2);
      add_product(local, step * force(axial_force, s), slope, slope);
      add_product(local, 2 * step * force(torque + axis, s), Geometry::linear(3, s), curvature);
      add_product(local, (3.0 - 2 * axis) * step * force(torque, s), curvature,
                  geometry.cubic(3 - axis, s, 1));
    }
    for (const double s : {0.0, 1.0}) {
      add_product(local, (1 - 2 * s) * force(torque + axis, s), Geometry::linear(3, s),
                  geometry.cubic(axis, s, 1));
    }
  }
  return congruent(pinned_motions(*this, geometry), local);
}

template <class T>
LoadEffect<Bar, T> Bar::load(const Arguments<Bar, T>& at, const Load& load) const {
  if (load.kind == Load::Kind::inertia) {
    return inertia_forces(mass(at, weighs_by), at, load);
  }
  const BarGeometry<T> geometry(*this, at);
  Matrix<T, 6, 6> k = stiffness_of(at, geometry.length);
  Column<T, 12> forces;
  if (load.kind == Load::Kind::thermal) {
    const auto& v = load.values;
    const Column<T, 6> free{{v[0], 0.0, -(2 * v[1] + v[3]) / 6, (v[1] + 2 * v[3]) / 6,
                             -(2 * v[2] + v[4]) / 6, (v[2] + 2 * v[4]) / 6}};
    forces = transposed(geometry.strains) * (k * (geometry.length * free));
  } else {
    forces = applied_forces(geometry, load);
  }
  for (int freedom = 0; freedom < 12; ++freedom) {
    if (pins[freedom]) {
      const T at_pin = forces[freedom];
      forces -= transposed(geometry.strains) *
                (at_pin * release(k, column_of(geometry.strains, freedom), T{}));
    }
  }
  return {transposed(geometry.to_local) * forces, on_faces(-forces)};
}

template class Elements<Bar>;

}  // namespace corbel::subsystems::fem
