#pragma once

#include <vector>

#include "nastran/beam_shapes.hpp"
#include "nastran/materials.hpp"

namespace corbel::subsystems::detail {

/// The property of a rod, a bar or a beam.
struct LineSection {
  /// Between two stations, every property varies linearly.
  struct Station {
    /// From 0 at end A to 1 at end B.
    double position = 0;
    CrossSection section{};
    Value added_mass{};
  };

  IsotropicMaterial material{};
  /// One if it is uniform.
  std::vector<Station> stations{};
  /// Of the added mass: its y and z at each end, and its polar inertia for each unit of length.
  std::array<std::array<double, 2>, 2> added_mass_offsets{};
  Value added_inertia{};
  bool has_polar_inertia = false;
  /// A rod's torsional stress is this times the torque over J.
  Value torsion_radius{};

  [[nodiscard]] const CrossSection& end(int which) const {
    return which == 0 ? stations.front().section : stations.back().section;
  }
  [[nodiscard]] Value mean_area() const;
  [[nodiscard]] Value mass_per_length() const;
  /// In the order of `fem::Bar::Property`.
  [[nodiscard]] std::vector<Value> properties() const;
};

/// From a PROD, PTUBE, CONROD, PBAR, PBARL, PBEAM or PBEAML.
LineSection line_section(const Bulk& bulk, DesignedFields& fields, const Card& card);

/// Where a PBEAM's stations begin, each with its SO field; and last, where its shear factors do.
/// End A comes first, and its area lies two fields on like the others'.
std::vector<std::size_t> pbeam_stations(const Card& card);

}  // namespace corbel::subsystems::detail
