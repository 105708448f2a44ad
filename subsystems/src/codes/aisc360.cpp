#include <cmath>

#include "codes/aisc360_strengths.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Each check gives its ratio, and leaves it under a symbol for the interaction equations.
class AiscChecks {
 public:
  AiscChecks(const CheckedMember& member, Working& working)
      : demand_(member.demand), shape_(member.section.shape), w_(working), strengths_(member, w_) {}

  void run() {
    w_.between(0, demand_.length);
    const double axial = check_axial_force();
    if (demand_.segments.empty()) {
      return;
    }
    const double shear = check_shear();
    const double twist = check_torsion();
    for (const Demand::Segment& segment : demand_.segments) {
      w_.between(segment.stations.front().x, segment.stations.back().x);
      const double bending = check_flexure(0, segment) + check_flexure(1, segment);
      if (axial >= 0.2) {
        w_.check(CheckKind::interaction, "H1-1a", "p + 8/9*(m_x + m_y) if p >= 0.2",
                 axial + 8.0 / 9 * bending);
      } else {
        w_.check(CheckKind::interaction, "H1-1b", "p/2 + m_x + m_y if p < 0.2",
                 axial / 2 + bending);
      }
      // H3.2 is written for hollow sections. For an I shape it stands in for H3.3's sum of
      // stresses.
      if (twist > 0.2) {
        w_.check(CheckKind::interaction, "H3-6", "p + m_x + m_y + (v + tau)^2 if tau > 0.2",
                 axial + bending + (shear + twist) * (shear + twist));
      }
    }
  }

 private:
  double check_axial_force() {
    double ratio = w_.let("p", "", "0", 0, "no axial force");
    if (demand_.tension > 0) {
      const double force = w_.force("P_r", "required strength in tension", demand_.tension);
      ratio = w_.let("p", "H1.2", "P_r/P_t",
                     w_.check(CheckKind::tension, "D2", "P_r/P_t", force, strengths_.tension()));
    }
    if (demand_.compression > 0) {
      const double force = w_.force("P_r", "required strength in compression", demand_.compression);
      const bool is_angle = shape_ == SteelSection::Shape::angle;
      const double own = w_.check(CheckKind::compression, is_angle ? "E5" : "E3", "P_r/P_c", force,
                                  strengths_.compression());
      ratio = own > ratio ? w_.let("p", "H1.1", "P_r/P_c", own) : ratio;
    }
    return ratio;
  }

  double check_shear() {
    double ratio = w_.let("v", "", "0", 0, "no shear");
    const bool is_round = shape_ == SteelSection::Shape::round_hollow;
    for (std::size_t axis = 0; axis < (is_round ? 1 : 2); ++axis) {
      const double size =
          is_round ? std::hypot(demand_.shear[0], demand_.shear[1]) : demand_.shear[axis];
      if (size > 0) {
        const char* of_i_shape = axis == 0 ? "G2.1" : "G6";
        const char* of_hollow = is_round ? "G5" : "G4";
        w_.force("V_r", is_round ? "resultant shear" : "required shear strength", size);
        const double own = w_.check(axis == 0 ? CheckKind::shear_z : CheckKind::shear_y,
                                    shape_ == SteelSection::Shape::i_shape ? of_i_shape : of_hollow,
                                    "V_r/V_c", size, strengths_.shear(axis));
        ratio = own > ratio ? w_.let("v", "H3.2", "V_r/V_c", own) : ratio;
      }
    }
    return ratio;
  }

  double check_torsion() {
    if (demand_.torque == 0) {
      return 0;
    }
    const double torque = w_.force("T_r", "required torsional strength", demand_.torque);
    const char* clause = shape_ == SteelSection::Shape::i_shape ? "H3.3" : "H3.1";
    return w_.let("tau", "H3.2", "T_r/T_c",
                  w_.check(CheckKind::torsion, clause, "T_r/T_c", torque, strengths_.torsion()));
  }

  double check_flexure(std::size_t axis, const Demand::Segment& segment) {
    w_.about("xy"[axis]);
    if (segment.peak[axis] == 0) {
      return w_.let("m_#", "", "0", 0, "no moment about #");
    }
    const char* of_i_shape = axis == 0 ? "F2, F3" : "F6";
    const char* of_hollow = shape_ == SteelSection::Shape::round_hollow ? "F8" : "F7";
    const double moment = w_.force("M_r#", "required flexural strength", segment.peak[axis]);
    return w_.let("m_#", "H1.1", "M_r#/M_c#",
                  w_.check(axis == 0 ? CheckKind::bending_y : CheckKind::bending_z,
                           shape_ == SteelSection::Shape::i_shape ? of_i_shape : of_hollow,
                           "M_r#/M_c#", moment, strengths_.flexure(axis, segment)));
  }

  const Demand& demand_;
  SteelSection::Shape shape_;
  Working& w_;
  AiscStrengths strengths_;
};

}  // namespace

void check_by_aisc360(const CheckedMember& member, Working& working) {
  AiscChecks(member, working).run();
}

}  // namespace corbel::subsystems::detail
