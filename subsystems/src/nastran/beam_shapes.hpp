#pragma once

#include <array>
#include <span>

#include "nastran/value.hpp"

namespace corbel::subsystems::detail {

/// Along the element's y and z.
using SectionPoint = std::array<Value, 2>;

/// A line element's cross-section. I1 is ∫ y² dA about the centroid, and I2 is ∫ z² dA.
struct CrossSection {
  Value area{};
  Value i1{};
  Value i2{};
  Value i12{};
  Value torsion_constant{};
  /// The parts of the area that carry shear along y and z; 0 stands for no shear flexibility.
  std::array<Value, 2> shear_factors{};
  /// The stress points C, D, E and F, and the centroid, from the element's axis.
  std::array<SectionPoint, 4> points{};
  SectionPoint centroid{};
};

/// The number of dimensions of a PBARL's or PBEAML's shape. Refuses one that is not supported.
std::size_t dimensions_of_shape(const Card& card);

/// Its section, by thin-walled formulas for torsion and shear. A PBEAML's axis is the shear centre,
/// and a PBARL's the centroid. Refuses dimensions that make no such shape.
CrossSection shaped_section(const Card& card, std::span<const Value> dimensions);

}  // namespace corbel::subsystems::detail
