#pragma once

#include <vector>

#include "corbel/subsystems/panels.hpp"

namespace corbel::subsystems::detail {

/// The terms 11, 12, 22 and 66 of a plane-stress matrix, whose others are 0.
template <class Number>
struct Orthotropic {
  Number xx;
  Number xy;
  Number yy;
  Number shear;
};
/// ε11, ε22 and γ12.
using PlaneStrain = std::array<Expression, 3>;

/// Averaged over the plies.
Orthotropic<Expression> mean_stiffness(const PanelMaterial& material, const PlyFractions& plies);
/// The plies' mean modulus when each is free to contract.
Expression axial_modulus(const PanelMaterial& material, const PlyFractions& plies);

/// Load over strength for each direction of ply, by Tsai and Wu with F12 = 0; or von Mises's.
std::vector<Expression> strength_ratios(const PanelMaterial& material, const PlaneStrain& strain);
/// The strains along a stiffener, in tension and in compression, at which its first ply fails.
std::array<double, 2> failure_strains(const PanelMaterial& material);

/// The load factor form of a + b² = 1: (a + √(a² + 4 b²))/2, given b².
Expression interaction(const Expression& a, const Expression& b_squared);

}  // namespace corbel::subsystems::detail
