#pragma once

#include <array>

#include "nastran/bulk.hpp"
#include "nastran/value.hpp"

namespace corbel::subsystems::detail {

/// MAT1.
struct IsotropicMaterial {
  Value modulus{};
  Value shear_modulus{};
  Value poisson{};
  Value density{};
  double expansion = 0;
  double reference_temperature = 0;
};

/// MAT1, MAT2 or MAT8, in plane stress.
struct PlaneMaterial {
  const Card* card = nullptr;
  ValueMatrix<3> stiffness{};
  /// 0 stands for infinite.
  ValueMatrix<2> transverse_shear{};
  Value density{};
  ValueVector expansion{};
  double reference_temperature = 0;
  /// Xt, Xc, Yt, Yc and S; 0 where the card gives none.
  std::array<double, 5> strengths{};
  /// Tsai and Wu's F12, and whether the strengths are strains.
  double interaction = 0;
  bool has_strain_allowables = false;
};

/// Each reads the material that a field of `from` names.
IsotropicMaterial isotropic_material(const Bulk& bulk, DesignedFields& fields, const Card& from,
                                     std::size_t field);
PlaneMaterial plane_material(const Bulk& bulk, DesignedFields& fields, const Card& from,
                             std::size_t field);

}  // namespace corbel::subsystems::detail
