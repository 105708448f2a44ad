#include "steel/beam_column.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace corbel::subsystems::detail {
namespace {

using std::numbers::pi;

/// (1 − u cot u)/u², with u² = z/4. It is 1/3 without an axial force.
double amplification(double z) {
  const double square = z / 4;
  if (std::abs(square) < 1e-2) {
    return 1.0 / 3 + square * (1.0 / 45 + square * (2.0 / 945 + square / 4725));
  }
  const double u = std::sqrt(std::abs(square));
  return (1 - u / (z > 0 ? std::tan(u) : std::tanh(u))) / square;
}

std::optional<BeamColumn::Plane> bent_plane(double tension, const MemberGeometry& geometry,
                                            double rigidity) {
  const double length = geometry.length;
  const double z = -tension * length * length / rigidity;
  const auto [pinned_a, pinned_b] = geometry.pinned;
  if (z >= (pinned_a && pinned_b ? 1 : 4) * pi * pi) {
    return std::nullopt;
  }
  const double h = amplification(z);
  const double symmetric = rigidity / length * (1 - z * h / 4);
  const double antisymmetric = rigidity / length / h;
  const double near = antisymmetric + symmetric;
  const double far = antisymmetric - symmetric;
  const double fixed = length * length * h / 4;
  if (pinned_a && pinned_b) {
    return BeamColumn::Plane{.thrust = z};
  }
  if (!pinned_a && !pinned_b) {
    return BeamColumn::Plane{{near, far, near}, {-fixed, fixed}, z};
  }
  if (near <= 0) {
    return std::nullopt;
  }
  const double propped = near - far * far / near;
  const double moment = fixed * (1 + far / near);
  return pinned_a ? BeamColumn::Plane{{0, 0, propped}, {0, moment}, z}
                  : BeamColumn::Plane{{propped, 0, 0}, {-moment, 0}, z};
}

}  // namespace

Natural MemberGeometry::strains(const EndMotions& motions) const {
  const Vector stretch = motions[1][0] - motions[0][0];
  Natural found{dot(stretch, axes[0]), dot(motions[1][1] - motions[0][1], axes[0])};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const double chord = dot(stretch, axes[2 - plane]) / length;
    const Vector normal = (plane == 0 ? -1 : 1) * axes[1 + plane];
    found.planes[plane] = {{dot(motions[0][1], normal) - chord, dot(motions[1][1], normal) - chord},
                           chord};
  }
  return found;
}

EndMotions MemberGeometry::end_forces(const Natural& forces) const {
  Vector pull = forces.axial * axes[0];
  std::array moments{-forces.twist * axes[0], forces.twist * axes[0]};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const auto& [ends, chord] = forces.planes[plane];
    const Vector normal = (plane == 0 ? -1 : 1) * axes[1 + plane];
    pull = pull + (chord - ends[0] - ends[1]) / length * axes[2 - plane];
    moments = {moments[0] + ends[0] * normal, moments[1] + ends[1] * normal};
  }
  return {{{-1 * pull, moments[0]}, {pull, moments[1]}}};
}

std::optional<BeamColumn> BeamColumn::under(double tension, const MemberGeometry& geometry,
                                            const Rigidities& rigidities,
                                            std::array<bool, 2> bent) {
  BeamColumn element{rigidities[0] / geometry.length, rigidities[1] / geometry.length,
                     tension * geometry.length};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const auto found = bent[plane] ? bent_plane(tension, geometry, rigidities[2 + plane]) : Plane{};
    if (!found) {
      return std::nullopt;
    }
    element.planes[plane] = *found;
  }
  return element;
}

Natural BeamColumn::forces(const Natural& strains, const Vector& load) const {
  Natural found{axial * strains.axial, twist * strains.twist};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const auto& [k, fixed, thrust] = planes[plane];
    const auto [a, b] = strains.planes[plane].ends;
    found.planes[plane] = {{k[0] * a + k[1] * b + fixed[0] * load[1 + plane],
                            k[1] * a + k[2] * b + fixed[1] * load[1 + plane]},
                           chord * strains.planes[plane].chord};
  }
  return found;
}

double MemberState::moment(std::size_t plane, double s, double length) const {
  // Past this, tension leaves only a thin layer of bending at the ends, and cosh would overflow.
  constexpr double tautest = -1e6;
  const auto [at_a, at_b] = forces.planes[plane].ends;
  const double z = std::max(element.planes[plane].thrust, tautest);
  const double by_load = load[1 + plane] * length * length;
  if (std::abs(z) < 1e-6) {
    return -at_a * (1 - s) + at_b * s - by_load * s * (1 - s) / 2;
  }
  const double k = std::sqrt(std::abs(z));
  const double even = z > 0 ? std::cos(k * (s - 0.5)) / std::cos(k / 2)
                            : std::cosh(k * (s - 0.5)) / std::cosh(k / 2);
  const double odd = z > 0 ? std::sin(k * (s - 0.5)) / std::sin(k / 2)
                           : std::sinh(k * (s - 0.5)) / std::sinh(k / 2);
  return (at_b - at_a) / 2 * even + (at_b + at_a) / 2 * odd + by_load * (1 - even) / z;
}

void MemberState::fill(Demand& demand) const {
  if (demand.segments.empty()) {
    demand.tension = std::max(0.0, forces.axial);
    demand.compression = std::max(0.0, -forces.axial);
    return;
  }
  const double length = demand.length;
  const double step = 1 / static_cast<double>(demand.segments.size() * Demand::Segment::steps);
  std::array<double, 2> middle_shear{};
  std::array<bool, 2> is_bent{};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const auto& [ends, chord] = forces.planes[plane];
    middle_shear[plane] = (ends[0] + ends[1] - chord) / length;
    is_bent[plane] = ends[0] != 0 || ends[1] != 0 || load[1 + plane] != 0;
  }
  double count = 0;
  for (Demand::Segment& segment : demand.segments) {
    for (Demand::Station& station : segment.stations) {
      const double s = step * count++;
      station.x = s * length;
      const double offset = station.x - length / 2;
      station.thrust = load[0] * offset - forces.axial;
      for (std::size_t plane = 0; plane < 2; ++plane) {
        station.shear[plane] = middle_shear[plane] + load[1 + plane] * offset;
        station.moment[plane] = is_bent[plane] ? moment(plane, s, length) : 0;
      }
    }
    --count;
  }
  demand.torque = std::abs(forces.twist);
  demand.find_peaks();
}

}  // namespace corbel::subsystems::detail
