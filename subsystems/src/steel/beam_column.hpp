#pragma once

#include <array>
#include <optional>

#include "codes/demand.hpp"
#include "structure/vector.hpp"

/// The exact beam-column of second-order theory, by Livesley and Chandler's stability functions.
/// Under a uniform load q and the compression P of its middle, EI w'''' + P w'' = q.
namespace corbel::subsystems::detail {

/// The natural strains of a member, or the forces that do work on them. In each plane they are the
/// ends' slopes against the chord, and the chord's turn. Plane 0 bends about y, and plane 1 about
/// z.
struct Natural {
  struct Plane {
    std::array<double, 2> ends{};
    double chord = 0;
  };
  double axial = 0;
  double twist = 0;
  std::array<Plane, 2> planes{};
};

/// By end: along x, y and z, and then about them.
using EndMotions = std::array<std::array<Vector, 2>, 2>;

struct MemberGeometry {
  double length = 0;
  std::array<Vector, 3> axes{};
  std::array<bool, 2> pinned{};

  [[nodiscard]] Natural strains(const EndMotions& motions) const;
  /// The transpose of `strains`.
  [[nodiscard]] EndMotions end_forces(const Natural& forces) const;
  /// A load's parts along the member, and across it in planes 0 and 1.
  [[nodiscard]] Vector in_planes(const Vector& load) const {
    return {dot(load, axes[0]), dot(load, axes[2]), dot(load, axes[1])};
  }
};

/// EA, GJ, EIy and EIz. A truss's bar has only the first.
using Rigidities = std::array<double, 4>;

/// A member's stiffness under one axial force.
struct BeamColumn {
  struct Plane {
    /// Of the end moments by the slopes: aa, ab and bb.
    std::array<double, 3> stiffness{};
    /// The end moments under a unit load, with the nodes held.
    std::array<double, 2> fixed{};
    /// P L²/EI.
    double thrust = 0;
  };

  /// Nothing, if it buckles between its ends. Only a `bent` plane can.
  static std::optional<BeamColumn> under(double tension, const MemberGeometry& geometry,
                                         const Rigidities& rigidities, std::array<bool, 2> bent);

  /// `load` is from `in_planes`.
  [[nodiscard]] Natural forces(const Natural& strains, const Vector& load = {}) const;

  double axial = 0;
  double twist = 0;
  double chord = 0;
  std::array<Plane, 2> planes{};
};

/// A member in one load case.
struct MemberState {
  BeamColumn element{};
  Natural forces{};
  /// From `in_planes`.
  Vector load{};

  /// EI w'' at s, from 0 at end a to 1 at end b.
  [[nodiscard]] double moment(std::size_t plane, double s, double length) const;
  /// Fills the forces of `demand`, which has its length and its number of segments.
  void fill(Demand& demand) const;
};

}  // namespace corbel::subsystems::detail
