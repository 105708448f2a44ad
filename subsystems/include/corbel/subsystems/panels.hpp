#pragma once

#include <array>
#include <optional>

#include "corbel/model.hpp"

// The panels of a shell structure. Each fills one child of `type = "structure"`: it gives the
// outputs A11 to D66, S11, S22 and `mass_per_area`, and limits its own ways of failing.
namespace corbel::subsystems {

/// What a panel is given, in its own axes. Axis 1 runs along its stiffeners.
struct PanelLoads {
  /// Lists by element and then case: N11, N22 and N12, and likewise M.
  std::array<Expression, 3> forces;
  std::array<Expression, 3> moments;
  Expression length;
  Expression width;
};

/// A metal, or one ply of a laminate.
struct PanelMaterial {
  double density = 0;
  double e1 = 0;
  double e2 = 0;
  double g12 = 0;
  double poisson = 0;
  /// Along and across the fibres, all positive. A metal has its yield stress in the first.
  std::array<double, 2> tension{};
  std::array<double, 2> compression{};
  double shear = 0;
  bool is_metal = false;
};

/// The parts of a laminate's thickness at 0°, at ±45° together, and at 90°.
using PlyFractions = std::array<Expression, 3>;

struct Skin {
  PanelMaterial material;
  Expression thickness;
  PlyFractions plies{1, 0, 0};
  /// Every failure must lie this far beyond the loads.
  Expression safety_factor = 1;
};

/// Stiffeners of the skin's material. They stand against the shell's normal.
struct Stiffeners {
  enum class Shape { blade, tee, z, hat };

  Shape shape;
  Expression pitch;
  /// Of a web, and of all walls.
  Expression height;
  Expression thickness;
  /// Of a Z's flanges and a hat's crown; by default, and for a T's flange, the height.
  std::optional<Expression> width{};
  /// By default the skin's.
  std::optional<PlyFractions> plies{};
};

/// Limits `skin_strength` and `skin_buckling`.
void plate_panel(Subsystem panel, const PanelLoads& loads, const Skin& skin,
                 const Location& where = Location::here());

/// Limits those two, and `stiffener_strength`, `panel_buckling`, `column` and `crippling`.
void stiffened_panel(Subsystem panel, const PanelLoads& loads, const Skin& skin,
                     const Stiffeners& stiffeners, const Location& where = Location::here());

}  // namespace corbel::subsystems
