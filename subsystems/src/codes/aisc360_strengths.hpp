#pragma once

#include "codes/member_check.hpp"

namespace corbel::subsystems::detail {

/// The design strengths φRn of AISC 360-16, whose x is the strong axis. An `axis` is 0 for x.
class AiscStrengths {
 public:
  /// Writes down the material, the section and the lengths.
  AiscStrengths(const CheckedMember& member, Working& working);

  /// Each leaves its result under the symbol `P_t`, `P_c`, `M_cx` or `M_cy`, `V_c` or `T_c`.
  double tension();
  double compression();
  double flexure(std::size_t axis, const Demand::Segment& segment);
  double shear(std::size_t axis);
  double torsion();

 private:
  double column_slenderness();
  double effective_area(double stress);
  /// The part of a plate's width that E7.1 takes away. Reads the symbol `lambda`.
  double lost_share(double slenderness, double limit, double c1, double c2, double stress);

  double i_shape_about_x(const Demand::Segment& segment);
  double i_shape_about_y();
  double flange_local_buckling(double plastic, double elastic);
  double rectangular_flexure(std::size_t axis, const Demand::Segment& segment);
  double rectangular_local_buckling(std::size_t axis, double plastic);
  double round_flexure();
  /// Cv2 of G2.2. Reads the symbol `lambda`.
  double shear_buckling(double slenderness, double kv);

  const Rules& rules_;
  const SteelSection& s_;
  const Demand& demand_;
  Working& w_;
  double e_;
  double fy_;
  /// √(E/Fy).
  double root_;
  /// The flat widths of a web and of a flange.
  double web_ = 0;
  double flange_ = 0;
};

}  // namespace corbel::subsystems::detail
