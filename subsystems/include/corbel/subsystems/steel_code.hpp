#pragma once

#include <map>
#include <optional>
#include <string>

namespace corbel::subsystems {

/// A steel section, in the Eurocode's symbols: y is the strong axis, and the depth h lies along z.
struct SteelSection {
  /// An angle has equal legs.
  enum class Shape { i_shape, round_hollow, rectangular_hollow, angle };

  std::string name{};
  Shape shape = Shape::i_shape;
  /// Outer sizes. Both are the diameter of a round section.
  double h = 0;
  double b = 0;
  /// Both are the wall of a hollow section or an angle.
  double tw = 0;
  double tf = 0;
  /// The root radius, or the outer radius of a hollow section's corners.
  double r = 0;

  double area = 0;
  /// For an angle, about an axis along a leg, and about the weakest axis.
  double Iy = 0;
  double Iz = 0;
  double Wel_y = 0;
  double Wel_z = 0;
  double Wpl_y = 0;
  double Wpl_z = 0;
  double It = 0;
  double Iw = 0;
  /// Of a hollow section, for the buckling curves of EN 1993-1-1.
  bool is_cold_formed = false;
};

/// The rules by which members are analysed and checked: see docs/steel.md.
struct DesignCode {
  enum class Name { aisc360, en1993 };
  /// The curves of EN 1993-1-1: by 6.3.2.2, by 6.3.2.3, or by that with its factor f.
  enum class LateralTorsional { general, rolled, rolled_modified };

  Name name = Name::en1993;
  /// 1 or 2.
  int order = 1;
  bool imperfections = false;
  /// K of a frame's columns and of all a truss's members.
  double effective_length = 1;
  /// Whether a column's K is instead that of a sway frame, from the members at its ends.
  bool sway = false;
  /// The greatest K L/r of a member that is ever in compression, and L/r of any member.
  std::optional<double> slenderness{};
  std::optional<double> tension_slenderness{};
  LateralTorsional lateral_torsional = LateralTorsional::general;
  /// Any of phi_t, phi_c, phi_b, phi_v and phi_torsion; or of gamma_m0 and gamma_m1.
  std::map<std::string, double> factors{};
};

}  // namespace corbel::subsystems
