#pragma once

#include <vector>

#include "nastran/materials.hpp"

namespace corbel::subsystems::detail {

/// PSHELL, PCOMP or PCOMPG, in the material's axes. `fem/elements/shell.hpp` has the signs.
struct ShellSection {
  struct Ply {
    int id = 0;
    PlaneMaterial material{};
    Value thickness{};
    /// Of its middle.
    Value height{};
    /// The strains in its own axes, by the section's.
    ValueMatrix<3> to_ply{};
  };

  ValueMatrix<3> membrane{};
  ValueMatrix<3> coupling{};
  ValueMatrix<3> bending{};
  /// 0 stands for infinite.
  ValueMatrix<2> shear{};
  Value mass_per_area{};
  ValueMatrix<6, 1> thermal{};
  Value thickness{};
  double reference_temperature = 0;

  /// A PSHELL's two fibres, and its second moment for each unit of width.
  std::array<Value, 2> fibres{};
  Value second_moment{};
  std::vector<Ply> plies{};
  std::string failure_theory{};
  /// A panel gives its stiffness alone, and judges its own stresses.
  bool is_given = false;

  [[nodiscard]] bool bends() const { return bending(0, 0).number + bending(1, 1).number > 0; }
  [[nodiscard]] bool is_shear_flexible() const {
    return shear(0, 0).number > 0 && shear(1, 1).number > 0;
  }
  /// In the order of `fem::ShellProperty`.
  [[nodiscard]] std::vector<Value> properties() const;
};

/// An element's own thickness is `fixed` plus `part` of its property's.
struct OwnThickness {
  double fixed = 0;
  double part = 1;
  friend auto operator<=>(const OwnThickness&, const OwnThickness&) = default;
};

ShellSection shell_section(const Bulk& bulk, DesignedFields& fields, const Card& card,
                           OwnThickness own = {});

/// The strains, with engineering shear, in axes that are turned by an angle.
ValueMatrix<3> turned_strains(const Value& radians);

}  // namespace corbel::subsystems::detail
