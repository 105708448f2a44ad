#include "nastran/grids.hpp"

#include <fmt/core.h>

#include <numbers>

#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

enum GridField : std::size_t {
  position_frame = 1,
  first_coordinate = 2,
  motion_frame = 5,
  held = 6
};

}  // namespace

Vector combined(const std::array<Vector, 3>& axes, const Vector& components) {
  return components[0] * axes[0] + components[1] * axes[1] + components[2] * axes[2];
}

std::array<Vector, 3> axes_along(const Vector& x, const Vector& guide) {
  const Vector z = normalized(cross(x, guide));
  return {normalized(x), cross(z, normalized(x)), z};
}

Vector read_vector(const Card& card, std::size_t first) {
  return {card.real(first, 0), card.real(first + 1, 0), card.real(first + 2, 0)};
}

Vector Frame::point(const Vector& coordinates) const {
  constexpr double degree = std::numbers::pi / 180;
  const double r = coordinates[0];
  const double theta = coordinates[1] * degree;
  Vector local = coordinates;
  if (kind == 'C') {
    local = {r * std::cos(theta), r * std::sin(theta), coordinates[2]};
  } else if (kind == 'S') {
    const double phi = coordinates[2] * degree;
    local = r * Vector{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi),
                       std::cos(theta)};
  }
  return origin + combined(axes, local);
}

std::array<Vector, 3> Frame::axes_at(const Vector& position) const {
  if (kind == 'R') {
    return axes;
  }
  // Where an angle is undefined, on the axis or at the origin, it is 0.
  const double negligible = 1e-10 * (norm(position) + norm(origin));
  const Vector offset = position - origin;
  const Vector across = offset - dot(offset, axes[2]) * axes[2];
  const Vector outward = norm(across) > negligible ? normalized(across) : axes[0];
  const Vector around = cross(axes[2], outward);
  if (kind == 'C') {
    return {outward, around, axes[2]};
  }
  const Vector radial = norm(offset) > negligible ? normalized(offset) : axes[2];
  return {radial, cross(around, radial), around};
}

Vector Frame::vector_at(const Vector& position, const Vector& components) const {
  return combined(axes_at(position), components);
}

Grids::Grids(const Bulk& bulk)
    : bulk_(bulk), defaults_(bulk.defaults_of("GRDSET")), frames_{{0, Frame{}}} {
  for (const auto& grid : bulk.grids) {
    nodes_.emplace(grid.first, nodes_.size());
  }
}

std::size_t Grids::node(const Card& from, int grid) const {
  const auto found = nodes_.find(grid);
  if (found == nodes_.end()) {
    from.refuse(fmt::format("GRID {} is missing", grid));
  }
  return found->second;
}

const Card& Grids::giver(const Card& grid, std::size_t field) const {
  return grid.blank(field) && defaults_ != nullptr ? *defaults_ : grid;
}

Vector Grids::position(const Card& from, int grid) {
  const Card& card = referred(bulk_.grids, from, grid, "GRID");
  const Card& source = giver(card, position_frame);
  return frame(source, source.integer(position_frame, 0))
      .point(read_vector(card, first_coordinate));
}

std::array<Vector, 3> Grids::component_axes(const Card& from, int grid) {
  const Card& source = giver(referred(bulk_.grids, from, grid, "GRID"), motion_frame);
  return frame(source, source.integer(motion_frame, 0)).axes_at(position(from, grid));
}

std::vector<std::size_t> Grids::permanent_supports(const Card& grid) const {
  return giver(grid, held).components(held);
}

const Frame& Grids::frame(const Card& from, int id) {
  if (const auto known = frames_.find(id); known != frames_.end()) {
    return known->second;
  }
  const Card& card = referred(bulk_.frames, from, id, "coordinate system");
  if (being_placed_.size() >= max_frame_depth) {
    card.refuse(fmt::format("coordinate systems nest past the limit of {}", max_frame_depth));
  }
  if (!being_placed_.insert(id).second) {
    card.refuse("the coordinate system is defined in terms of itself");
  }
  try {
    frames_.emplace(id, place_frame(card, id));
  } catch (const InputError&) {
    being_placed_.erase(id);  // Or the next card to ask would be told of a circle.
    throw;
  }
  being_placed_.erase(id);
  return frames_.at(id);
}

/// From three points: the origin, one on the z axis, and one in the x-z plane.
Frame Grids::place_frame(const Card& card, int id) {
  std::array<Vector, 3> points{};
  for (std::size_t k = 0; k < 3; ++k) {
    if (card.name[4] == '1') {
      points[k] = position(card, card.integer((card.integer(0) == id ? 1 : 5) + k));
    } else {
      points[k] = frame(card, card.integer(1, 0)).point(read_vector(card, 2 + 3 * k));
    }
  }
  const Vector z = points[1] - points[0];
  const Vector y = cross(z, points[2] - points[0]);
  if (!(norm(y) > 1e-10 * norm(z) * norm(points[2] - points[0]))) {
    card.refuse("its three points lie on one line");
  }
  return {card.name[5], points[0], {normalized(cross(y, z)), normalized(y), normalized(z)}};
}

}  // namespace corbel::subsystems::detail
