#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "nastran/bulk.hpp"
#include "structure/vector.hpp"

namespace corbel::subsystems::detail {

/// A coordinate system, placed in the basic one.
struct Frame {
  /// 'R'ectangular (x, y, z), 'C'ylindrical (r, θ, z) or 'S'pherical (r, θ, φ); angles in degrees.
  char kind = 'R';
  Vector origin{};
  std::array<Vector, 3> axes = unit_axes;

  [[nodiscard]] Vector point(const Vector& coordinates) const;
  /// The unit vectors along which the three coordinates grow at a point.
  [[nodiscard]] std::array<Vector, 3> axes_at(const Vector& position) const;
  /// A vector at a point, from its components along those.
  [[nodiscard]] Vector vector_at(const Vector& position, const Vector& components) const;
};

/// A deck's grid points and coordinate systems, which may be defined in terms of each other in any
/// order. Each lookup names the card that asks, for the message if it fails.
class Grids {
 public:
  explicit Grids(const Bulk& bulk);

  /// The grid's place among the nodes, which stand in the order of their ids.
  [[nodiscard]] std::size_t node(const Card& from, int grid) const;
  Vector position(const Card& from, int grid);
  /// The directions of the grid's components 1, 2 and 3.
  std::array<Vector, 3> component_axes(const Card& from, int grid);
  /// The components that the GRID card or GRDSET holds for good.
  [[nodiscard]] std::vector<std::size_t> permanent_supports(const Card& grid) const;
  const Frame& frame(const Card& from, int id);

 private:
  /// The GRID card, or GRDSET where that leaves the field blank.
  [[nodiscard]] const Card& giver(const Card& grid, std::size_t field) const;
  Frame place_frame(const Card& card, int id);

  const Bulk& bulk_;
  const Card* defaults_;
  std::unordered_map<int, std::size_t> nodes_;
  std::map<int, Frame> frames_;
  std::set<int> being_placed_;
};

/// A vector from its components along some axes.
Vector combined(const std::array<Vector, 3>& axes, const Vector& components);
/// Unit axes, with the first along x and the second in the plane of x and the guide.
std::array<Vector, 3> axes_along(const Vector& x, const Vector& guide);

/// Three fields, each 0 if blank.
Vector read_vector(const Card& card, std::size_t first);

}  // namespace corbel::subsystems::detail
