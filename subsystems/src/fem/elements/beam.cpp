#include "fem/elements/beam.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <span>
#include <utility>

namespace corbel::subsystems::fem {
namespace {

/// A field along the beam, with s from 0 to 1, is (1 − s), s, and then the series' terms.
constexpr int bending_fields = 2 + Beam::bending_terms;
constexpr int stretching_fields = 2 + Beam::stretching_terms;
constexpr int all_freedoms = Beam::shape.all_freedoms();

/// The Legendre polynomial of degree k on [0, 1], integrated `times` times from 0. For k = 0 and 1
/// the second integral does not vanish at 1.
double legendre(int k, double s, int times = 0) {
  if (times == 0) {
    double earlier = 0;
    double value = 1;
    for (int n = 0; n < k; ++n) {
      earlier = std::exchange(value, ((2 * n + 1) * (2 * s - 1) * value - n * earlier) / (n + 1));
    }
    return value;
  }
  if (k == 0) {
    return times == 1 ? s : s * s / 2;
  }
  return (legendre(k + 1, s, times - 1) - legendre(k - 1, s, times - 1)) / (4 * k + 2);
}

/// The deflection whose curvature is a Legendre polynomial, or its slope.
double bending_field(int field, double s, bool slope) {
  if (field < 2) {
    return (slope ? 2 * field - 1 : field * s + (1 - field) * (1 - s));
  }
  const double end = legendre(field - 2, 1, 2);
  return slope ? legendre(field - 2, s, 1) - end : legendre(field - 2, s, 2) - end * s;
}

template <int Size, class Integrand>
Matrix<double, Size, Size> integrals(Integrand&& integrand) {
  Matrix<double, Size, Size> found;
  for (int k = 0; k < Size * Size; ++k) {
    const auto at = [&](double s) { return integrand(k / Size, k % Size, s); };
    found[k] = boost::math::quadrature::gauss<double, 15>::integrate(at, 0.0, 1.0);
    found[k] = std::abs(found[k]) < 1e-15 ? 0 : found[k];
  }
  return found;
}

/// Of the products of two fields; and of two slopes, weighted towards each end.
struct Integrals {
  Matrix<double, bending_fields, bending_fields> bending =
      integrals<bending_fields>([](int a, int b, double s) {
        return bending_field(a, s, false) * bending_field(b, s, false);
      });
  std::array<Matrix<double, bending_fields, bending_fields>, 2> slopes{slopes_at(0), slopes_at(1)};
  Matrix<double, stretching_fields, stretching_fields> stretching =
      integrals<stretching_fields>([](int a, int b, double s) {
        const auto field = [&](int k) {
          return k < 2 ? bending_field(k, s, false) : legendre(k - 1, s, 1);
        };
        return field(a) * field(b);
      });

  static Matrix<double, bending_fields, bending_fields> slopes_at(int end) {
    return integrals<bending_fields>([=](int a, int b, double s) {
      return bending_field(end, s, false) * bending_field(a, s, true) * bending_field(b, s, true);
    });
  }
  static const Integrals& all() {
    static const Integrals integrals;
    return integrals;
  }
};

/// How the ends' slopes θ against the chord follow the nodes' slopes, with a pinned end left free.
Matrix<double, 2, 2> followed_slopes(const std::array<bool, 2>& pinned) {
  if (pinned[0] && pinned[1]) {
    return {};
  }
  if (pinned[0] || pinned[1]) {
    return pinned[0] ? Matrix<double, 2, 2>{{0, -0.5, 0, 1}}
                     : Matrix<double, 2, 2>{{1, 0, -0.5, 0}};
  }
  return {{1, 0, 0, 1}};
}

/// The first two terms of the curvature, times L, by the ends' slopes.
constexpr Matrix<double, 2, 2> terms_by_slopes{{-1, 1, 3, 3}};

/// The same by the first two interior freedoms, which only a pinned end sets free.
Matrix<double, 2, 2> terms_by_pins(const std::array<bool, 2>& pinned) {
  if (pinned[0] && pinned[1]) {
    return {{1, 0, 0, 1}};
  }
  return terms_by_slopes *
         Matrix<double, 2, 2>{{pinned[0] ? 1.0 : 0.0, 0, 0, pinned[1] ? 1.0 : 0.0}};
}

/// The interior freedoms are the bending terms of planes 0 and 1, then stretch, and then twist.
/// Plane 0 deflects along z and bends about y; plane 1 deflects along y and bends about z.
constexpr int first_interior_of(int plane) {
  return Beam::shape.freedoms() + plane * Beam::bending_terms;
}

template <class T>
struct Geometry {
  T length;
  Matrix<T, 3, 3> axes;

  Geometry(const Beam& beam, const Arguments<Beam, T>& at)
      : length(norm(at.points[1] - at.points[0])), axes(beam.axes(at.points[1] - at.points[0])) {}

  /// Adds an axis to three columns of a row.
  void put(T* entries, int first, int axis, const T& factor) const {
    for (int k = 0; k < 3; ++k) {
      entries[first + k] += factor * axes(axis, k);
    }
  }

  /// Adds an end's slope against the chord to a row.
  void put_slope(T* entries, int plane, int end, const T& factor) const {
    put(entries, 6 * end + 3, 1 + plane, plane == 0 ? -factor : factor);
    put(entries, 0, 2 - plane, factor / length);
    put(entries, 6, 2 - plane, -factor / length);
  }
};

/// The sizes of a plane's fields, by all the freedoms.
template <class T>
Matrix<T, bending_fields, all_freedoms> deflection(const Beam& beam, const Geometry<T>& geometry,
                                                   int plane) {
  Matrix<T, bending_fields, all_freedoms> fields;
  const Matrix<double, 2, 2> by_slopes = terms_by_slopes * followed_slopes(beam.pinned);
  const Matrix<double, 2, 2> by_pins = terms_by_pins(beam.pinned);
  for (int k = 0; k < 2; ++k) {
    geometry.put(&fields(k, 0), 6 * k, 2 - plane, 1.0);
    for (int end = 0; end < 2; ++end) {
      geometry.put_slope(&fields(2 + k, 0), plane, end, by_slopes(k, end) * geometry.length);
      fields(2 + k, first_interior_of(plane) + end) = by_pins(k, end);
    }
  }
  for (int k = 2; k < Beam::bending_terms; ++k) {
    fields(2 + k, first_interior_of(plane) + k) = 1;
  }
  return fields;
}

/// matrix += Fᵀ (Σ factor × integrals) F.
template <class T, int Size, std::size_t Count>
void add_congruent(
    MotionMatrix<Beam, T>& matrix, const Matrix<T, Size, all_freedoms>& fields,
    const std::array<std::pair<T, const Matrix<double, Size, Size>*>, Count>& parts) {
  Matrix<T, Size, Size> inner;
  for (const auto& [factor, integral] : parts) {
    for (int k = 0; k < Size * Size; ++k) {
      inner[k] += factor * (*integral)[k];
    }
  }
  struct Entry {
    int field;
    int freedom;
  };
  std::array<Entry, Size * all_freedoms> entries;
  std::size_t count = 0;
  for (int k = 0; k < Size * all_freedoms; ++k) {
    if (!is_zero(fields[k])) {
      entries[count++] = {k / all_freedoms, k % all_freedoms};
    }
  }
  for (const Entry& a : std::span(entries).first(count)) {
    for (const Entry& b : std::span(entries).first(count)) {
      matrix(a.freedom, b.freedom) +=
          fields(a.field, a.freedom) * inner(a.field, b.field) * fields(b.field, b.freedom);
    }
  }
}

/// A plane frame bends in one of the beam's planes, which a roll of a right angle swaps.
bool bends(const Beam& beam, int plane) {
  return !beam.plane || (std::abs(std::sin(beam.roll)) > 0.5) == (plane == 1);
}

/// Writes a plane's three moments from those that act on the ends, conjugate to their slopes.
template <class T, class Write>
void internal_moments(int plane, const T& at_a, const T& at_b, Write&& write) {
  const double sign = plane == 0 ? 1 : -1;
  const int first = plane == 0 ? Beam::moment_y_a : Beam::moment_z_a;
  write(first, sign * at_a);
  write(first + 1, sign * 0.5 * (at_a - at_b));
  write(first + 2, -sign * at_b);
}

}  // namespace

template <class T>
Matrix<T, 3, 3> Beam::axes(const Vector3<T>& span) const {
  const Vector3<T> x = normalized(span);
  const Vector3<T> up{{0.0, 0.0, 1.0}};
  const bool is_vertical = std::hypot(value_of(x[0]), value_of(x[1])) < 1e-9;
  const Vector3<T> guide = is_vertical ? Vector3<T>{{1.0, 0.0, 0.0}} : up;
  const Vector3<T> unrolled = normalized(plane ? cross(up, x) : guide - dot(guide, x) * x);
  const Vector3<T> z = T(std::cos(roll)) * unrolled + T(std::sin(roll)) * cross(x, unrolled);
  const Vector3<T> y = cross(z, x);
  return {{x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]}};
}

template Matrix<double, 3, 3> Beam::axes(const Vector3<double>&) const;

Triple Beam::translation(const Arguments<Beam, double>& at, const double* motion, double s) const {
  const Geometry<double> geometry(*this, at);
  Column<double, all_freedoms> all;
  std::copy_n(motion, all_freedoms, all.entries.begin());
  Vector3<double> local;
  for (int k = 0; k < 3; ++k) {
    local[0] += geometry.axes(0, k) * ((1 - s) * all[k] + s * all[6 + k]);
  }
  for (int k = 0; k < 2; ++k) {
    const auto sizes = deflection(*this, geometry, k) * all;
    for (int field = 0; field < bending_fields; ++field) {
      local[2 - k] += sizes[field] * bending_field(field, s, false);
    }
  }
  return (transposed(geometry.axes) * local).entries;
}

template <class T>
StrainMatrix<Beam, T> Beam::strain(const Arguments<Beam, T>& at) const {
  const Geometry<T> geometry(*this, at);
  StrainMatrix<Beam, T> matrix;
  for (int end = 0; end < 2; ++end) {
    geometry.put(&matrix(0, 0), 6 * end, 0, 2.0 * end - 1);
    geometry.put(&matrix(1, 0), 6 * end + 3, 0, 2.0 * end - 1);
    geometry.put_slope(&matrix(2 + end, 0), 0, end, 1.0);
    geometry.put_slope(&matrix(4 + end, 0), 1, end, 1.0);
  }
  return matrix;
}

template <class T>
Elasticity<Beam, T> Beam::elasticity(const Arguments<Beam, T>& at) const {
  const T inverse = 1.0 / norm(at.points[1] - at.points[0]);
  const Matrix<double, 2, 2> unit = Matrix<double, 2, 2>{{4, 2, 2, 4}} * followed_slopes(pinned);
  Elasticity<Beam, T> found;
  auto& [k, recovery] = found;
  k(0, 0) = recovery(axial_force_a, 0) = recovery(axial_force_b, 0) =
      at.properties[axial_stiffness] * inverse;
  k(1, 1) = recovery(torque, 1) = at.properties[torsional_stiffness] * inverse;
  for (int strain = 2; strain < 6; ++strain) {
    const int plane = strain / 2 - 1;
    const T stiffness = at.properties[bending_stiffness_y + plane] * inverse;
    const T at_a = k(2 + 2 * plane, strain) = unit(0, strain % 2) * stiffness;
    const T at_b = k(3 + 2 * plane, strain) = unit(1, strain % 2) * stiffness;
    internal_moments(plane, at_a, at_b,
                     [&](int row, const T& value) { found.recovery(row, strain) = value; });
  }
  return found;
}

template <class T>
InteriorColumn<Beam, T> Beam::interior_stiffness(const Arguments<Beam, T>& at) const {
  const T length = norm(at.points[1] - at.points[0]);
  const Matrix<double, 2, 2> by_pins = terms_by_pins(pinned);
  Column<T, shape.interior> found;
  for (int k = 0; k < 2 * bending_terms; ++k) {
    const int term = k % bending_terms;
    const double of_pin =
        term < 2 ? std::pow(by_pins(0, term), 2) + std::pow(by_pins(1, term), 2) / 3 : 0;
    found[k] = (of_pin > 0 ? of_pin : 1.0 / (2 * term + 1)) *
               at.properties[bending_stiffness_y + k / bending_terms] / (length * length * length);
  }
  for (int k = 0; k < 2 * stretching_terms; ++k) {
    found[2 * bending_terms + k] = at.properties[axial_stiffness + k / stretching_terms] /
                                   ((2.0 * (k % stretching_terms) + 3) * length);
  }
  return found;
}

template <class T>
MotionMatrix<Beam, T> Beam::mass(const Arguments<Beam, T>& at, MassKind /*kind*/) const {
  const Geometry<T> geometry(*this, at);
  MotionMatrix<Beam, T> matrix;
  for (int k = 0; k < 2; ++k) {
    if (bends(*this, k)) {
      add_congruent(matrix, deflection(*this, geometry, k),
                    std::array{std::pair{at.properties[mass_per_length] * geometry.length,
                                         &Integrals::all().bending}});
    }
  }
  for (int twist = 0; twist < (plane ? 1 : 2); ++twist) {
    Matrix<T, stretching_fields, all_freedoms> fields;
    geometry.put(&fields(0, 0), 3 * twist, 0, 1.0);
    geometry.put(&fields(1, 0), 6 + 3 * twist, 0, 1.0);
    for (int k = 0; k < stretching_terms; ++k) {
      fields(2 + k, first_interior_of(2) + twist * stretching_terms + k) = 1;
    }
    add_congruent(matrix, fields,
                  std::array{std::pair{at.properties[mass_per_length + twist] * geometry.length,
                                       &Integrals::all().stretching}});
  }
  return matrix;
}

/// ∫ N w′² dx in each plane.
template <class T>
MotionMatrix<Beam, T> Beam::geometric_stiffness(const Arguments<Beam, T>& at,
                                                const Resultants<Beam, T>& forces) const {
  const Geometry<T> geometry(*this, at);
  const auto& [near_a, near_b] = Integrals::all().slopes;
  MotionMatrix<Beam, T> matrix;
  for (int k = 0; k < 2; ++k) {
    if (bends(*this, k)) {
      add_congruent(matrix, deflection(*this, geometry, k),
                    std::array{std::pair{forces[axial_force_a] / geometry.length, &near_a},
                               std::pair{forces[axial_force_b] / geometry.length, &near_b}});
    }
  }
  return matrix;
}

template <class T>
LoadEffect<Beam, T> Beam::load(const Arguments<Beam, T>& at, const Load& load) const {
  const Geometry<T> geometry(*this, at);
  const T share = load.kind == Load::Kind::inertia ? at.properties[mass_per_length] : T(1);
  const Vector3<T> whole = share * geometry.length * load.vector<T>(0);
  const Vector3<T> local = geometry.axes * whole;
  Matrix<T, 1, shape.freedoms()> forces;
  forces.add_block(0, 0, transposed(T(0.5) * whole));
  forces.add_block(0, 6, transposed(T(0.5) * whole));
  LoadEffect<Beam, T> effect;
  effect.resultants[axial_force_a] = 0.5 * local[0];
  effect.resultants[axial_force_b] = -0.5 * local[0];
  const Matrix<double, 2, 2> followed = followed_slopes(pinned);
  for (int k = 0; k < 2; ++k) {
    // The load works through the ends' slopes as w L² (θa − θb)/12.
    const T work = local[2 - k] * geometry.length / 12;
    const T at_a = (followed(0, 0) - followed(1, 0)) * work;
    const T at_b = (followed(0, 1) - followed(1, 1)) * work;
    geometry.put_slope(&forces(0, 0), k, 0, at_a);
    geometry.put_slope(&forces(0, 0), k, 1, at_b);
    internal_moments(k, -at_a, -at_b,
                     [&](int row, const T& value) { effect.resultants[row] = value; });
    effect.resultants[k == 0 ? moment_y_middle : moment_z_middle] += (k == 0 ? 1.5 : -1.5) * work;
  }
  effect.forces = transposed(forces);
  return effect;
}

template class Elements<Beam>;

}  // namespace corbel::subsystems::fem
