#include <cmath>
#include <numbers>

#include "codes/en1993_section.hpp"

namespace corbel::subsystems::detail {
namespace {

using Shape = SteelSection::Shape;
using std::sqrt;
using std::numbers::pi;

/// Table 6.1.
struct Curve {
  const char* name;
  double imperfection;
};
constexpr std::array<Curve, 4> curves{{{"imperfection factor of curve a", 0.21},
                                       {"imperfection factor of curve b", 0.34},
                                       {"imperfection factor of curve c", 0.49},
                                       {"imperfection factor of curve d", 0.76}}};

/// The buckling of a member by 6.3, with the interaction factors of annex B.
class EurocodeBuckling {
 public:
  EurocodeBuckling(const CheckedMember& member, const EurocodeSection& section, Working& working)
      : member_(member),
        s_(member.section),
        demand_(member.demand),
        section_(section),
        w_(working),
        e_(w_.given("E", "modulus of elasticity", member.steel.modulus)),
        fy_(member.steel.yield),
        gamma_(w_.given("gamma_M1", "partial factor", member.rules.gamma_m1)),
        twists_(s_.shape == Shape::i_shape || s_.h > s_.b) {}

  void check() {
    if (demand_.compression > 0) {
      check_flexural(0);
      check_flexural(1);
    }
    if (demand_.compression > 0 && !demand_.segments.empty()) {
      w_.between(0, demand_.length);
      about_y_ = direct_factor(0, demand_.moments_of_member(0));
    }
    for (const Demand::Segment& segment : demand_.segments) {
      w_.between(segment.stations.front().x, segment.stations.back().x);
      const double about_y = check_bending(0, segment);
      const double about_z = check_bending(1, segment);
      if (demand_.compression > 0) {
        check_interaction(segment, about_y, about_z);
      } else if (about_z > 0) {
        w_.check(CheckKind::interaction, "(6.62)", "m_y + m_z", about_y + about_z, 1,
                 "no compression; every factor is taken as 1");
      }
    }
  }

 private:
  /// Table 6.2, with the curves of S235 to S420 in every grade.
  [[nodiscard]] const Curve& flexural_curve(std::size_t axis) const {
    if (s_.shape != Shape::i_shape) {
      return curves[s_.shape == Shape::angle ? 1 : s_.is_cold_formed ? 2 : 0];
    }
    const double flange = s_.tf / member_.steel.millimetre * (1 - 1e-9);
    return curves[flange > 100 ? 3 : axis + (s_.h / s_.b > 1.2 + 1e-9 && flange <= 40 ? 0 : 1)];
  }

  void check_flexural(std::size_t axis) {
    w_.about((s_.shape == Shape::angle ? "yv" : "yz")[axis]);
    const double length = demand_.length_factor[axis] * demand_.system_length[axis];
    const double squash = section_.compressed_area() * fy_;
    const double critical = w_.let("N_cr_#", "6.3.1.2", "pi^2*E*I_#/(K_#*L_#)^2",
                                   pi * pi * e_ * (axis == 0 ? s_.Iy : s_.Iz) / (length * length));
    double slenderness =
        w_.let("lambda_#", "(6.50)", "sqrt(A_c*f_y/N_cr_#)", sqrt(squash / critical));
    if (s_.shape == Shape::angle) {
      slenderness = w_.let(
          "lambda_#", "BB.1.2",
          axis == 0 ? "max(lambda_y, 0.5 + 0.7*lambda_y)" : "max(lambda_v, 0.35 + 0.7*lambda_v)",
          std::max(slenderness, (axis == 0 ? 0.5 : 0.35) + 0.7 * slenderness),
          "allows for a connection by one leg");
    }
    const Curve& curve = flexural_curve(axis);
    const double alpha = w_.look_up("alpha_#", "Table 6.2", curve.name, curve.imperfection);
    const double phi = w_.let("Phi_#", "6.3.1.2", "0.5*(1 + alpha_#*(lambda_# - 0.2) + lambda_#^2)",
                              0.5 * (1 + alpha * (slenderness - 0.2) + slenderness * slenderness));
    const double chi =
        w_.let("chi_#", "(6.49)", "min(1, 1/(Phi_# + sqrt(Phi_#^2 - lambda_#^2)))",
               std::min(1.0, 1 / (phi + sqrt(phi * phi - slenderness * slenderness))));
    const double resistance =
        w_.let("N_b_#_Rd", "(6.47)", "chi_#*A_c*f_y/gamma_M1", chi * squash / gamma_);
    slenderness_[axis] = slenderness;
    n_[axis] = w_.let("n_#", "(6.46)", "N_Ed/N_b_#_Rd",
                      w_.check(CheckKind::compression, "6.3.1", "N_Ed/N_b_#_Rd",
                               demand_.compression, resistance));
  }

  /// χLT, for fork ends and loads at the shear centre.
  double lateral_torsional(const Demand::Segment& segment) {
    using Method = DesignCode::LateralTorsional;
    const double length = w_.given("L_LT", "length between braces", demand_.unbraced_length);
    const double shear_modulus = w_.given("G", "shear modulus", member_.steel.shear_modulus);
    const double c1 = moment_gradient_factor(segment, "C_1", "6.3.2.2(2)", w_);
    const double euler =
        w_.let("N_E", "6.3.2.2(2)", "pi^2*E*I_z/L_LT^2", pi * pi * e_ * s_.Iz / (length * length));
    const double critical =
        w_.let("M_cr", "6.3.2.2(2)", "C_1*N_E*sqrt(I_w/I_z + G*I_t/N_E)",
               c1 * euler * sqrt(s_.Iw / s_.Iz + shear_modulus * s_.It / euler));
    const double lambda = w_.let("lambda_LT", "6.3.2.2(1)", "sqrt(W_y*f_y/M_cr)",
                                 sqrt(section_.modulus(0) * fy_ / critical));
    const double squared = lambda * lambda;
    const bool is_open = s_.shape == Shape::i_shape;
    const Method method = is_open ? member_.rules.code.lateral_torsional : Method::general;
    const Curve& curve =
        curves[is_open ? (s_.h / s_.b > 2 + 1e-9 ? 1 : 0) + (method == Method::general ? 0 : 1)
                       : 3];
    const double alpha =
        w_.look_up("alpha_LT", method == Method::general ? "Table 6.4" : "Table 6.5", curve.name,
                   curve.imperfection);
    if (method == Method::general) {
      const double phi =
          w_.let("Phi_LT", "6.3.2.2(1)", "0.5*(1 + alpha_LT*(lambda_LT - 0.2) + lambda_LT^2)",
                 0.5 * (1 + alpha * (lambda - 0.2) + squared));
      return w_.let("chi_LT", "(6.56)", "min(1, 1/(Phi_LT + sqrt(Phi_LT^2 - lambda_LT^2)))",
                    std::min(1.0, 1 / (phi + sqrt(phi * phi - squared))));
    }
    const double phi =
        w_.let("Phi_LT", "6.3.2.3(1)", "0.5*(1 + alpha_LT*(lambda_LT - 0.4) + 0.75*lambda_LT^2)",
               0.5 * (1 + alpha * (lambda - 0.4) + 0.75 * squared));
    const double most = std::min(1.0, 1 / squared);
    const double chi = w_.let(
        "chi_LT", "(6.57)", "min(1, 1/lambda_LT^2, 1/(Phi_LT + sqrt(Phi_LT^2 - 0.75*lambda_LT^2)))",
        std::min(most, 1 / (phi + sqrt(phi * phi - 0.75 * squared))));
    if (method == Method::rolled) {
      return chi;
    }
    const double f =
        w_.let("f", "6.3.2.3(2)", "min(1, 1 - 0.5*(1 - 1/sqrt(C_1))*(1 - 2*(lambda_LT - 0.8)^2))",
               std::min(1.0, 1 - 0.5 * (1 - 1 / sqrt(c1)) * (1 - 2 * std::pow(lambda - 0.8, 2))));
    return w_.let("chi_LT", "(6.58)", "min(1, 1/lambda_LT^2, chi_LT/f)", std::min(most, chi / f));
  }

  double check_bending(std::size_t axis, const Demand::Segment& segment) {
    w_.about("yz"[axis]);
    if (segment.peak[axis] == 0) {
      return w_.let("m_#", "", "0", 0, "no moment about #");
    }
    const double moment = w_.force("M_#_Ed", "greatest moment", segment.peak[axis]);
    const double full = section_.modulus(axis) * fy_ / gamma_;
    const bool buckles = axis == 0 && twists_;
    const double resistance = buckles ? w_.let("M_b_y_Rd", "(6.55)", "chi_LT*W_y*f_y/gamma_M1",
                                               lateral_torsional(segment) * full)
                                      : w_.let("M_b_#_Rd", "6.3.3(4)", "W_#*f_y/gamma_M1", full,
                                               "no lateral-torsional buckling");
    return w_.let("m_#", "6.3.3(4)", "M_#_Ed/M_b_#_Rd",
                  w_.check(axis == 0 ? CheckKind::bending_y : CheckKind::bending_z,
                           buckles ? "6.3.2" : "6.2.5", "M_#_Ed/M_b_#_Rd", moment, resistance));
  }

  /// Cm by Table B.3, under a distributed load or none.
  double uniform_moment_factor(const char* symbol, const std::array<double, 3>& moments) {
    const bool first_is_larger = std::abs(moments[0]) > std::abs(moments[2]);
    const double large = w_.force("M_h", "larger end moment", moments[first_is_larger ? 0 : 2]);
    const double small = w_.force("M_o", "other end moment", moments[first_is_larger ? 2 : 0]);
    const double middle = w_.force("M_s", "moment at the middle", moments[1]);
    if (large == 0) {
      return middle == 0 ? w_.let(symbol, "Table B.3", "1 if M_h = 0 and M_s = 0", 1)
                         : w_.let(symbol, "Table B.3", "0.95 if M_h = 0", 0.95);
    }
    const double psi = std::min(0.0, w_.let("psi", "Table B.3", "M_o/M_h", small / large));
    if (std::abs(middle) >= std::abs(large)) {
      const double alpha = w_.let("alpha_h", "Table B.3", "M_h/M_s", large / middle);
      return alpha >= 0 ? w_.let(symbol, "Table B.3", "0.95 + 0.05*alpha_h", 0.95 + 0.05 * alpha)
                        : w_.let(symbol, "Table B.3", "0.95 + 0.05*alpha_h*(1 + 2*min(0, psi))",
                                 0.95 + 0.05 * alpha * (1 + 2 * psi));
    }
    const double alpha = w_.let("alpha_s", "Table B.3", "M_s/M_h", middle / large);
    return alpha >= 0 ? w_.let(symbol, "Table B.3", "max(0.4, 0.2 + 0.8*alpha_s)",
                               std::max(0.4, 0.2 + 0.8 * alpha))
                      : w_.let(symbol, "Table B.3", "max(0.4, 0.1*(1 - min(0, psi)) - 0.8*alpha_s)",
                               std::max(0.4, 0.1 * (1 - psi) - 0.8 * alpha));
  }

  /// kyy or kzz.
  double direct_factor(std::size_t axis, const std::array<double, 3>& moments) {
    w_.about("yz"[axis]);
    const double cm = demand_.sways[axis]
                          ? w_.let("C_m#", "Table B.3", "0.9", 0.9, "sway buckling mode")
                          : uniform_moment_factor("C_m#", moments);
    const double lambda = slenderness_[axis];
    if (!section_.is_plastic()) {
      return w_.let("k_##", "Table B.1", "C_m#*(1 + 0.6*min(lambda_#, 1)*n_#)",
                    cm * (1 + 0.6 * std::min(lambda, 1.0) * n_[axis]));
    }
    if (axis == 1 && s_.shape == Shape::i_shape) {
      return w_.let("k_zz", "Table B.1", "C_mz*(1 + min(2*lambda_z - 0.6, 1.4)*n_z)",
                    cm * (1 + std::min(2 * lambda - 0.6, 1.4) * n_[1]));
    }
    return w_.let("k_##", "Table B.1", "C_m#*(1 + min(lambda_# - 0.2, 0.8)*n_#)",
                  cm * (1 + std::min(lambda - 0.2, 0.8) * n_[axis]));
  }

  static std::array<double, 3> moments_of(const Demand::Segment& segment, std::size_t axis) {
    return {segment.moment_at_quarter(0, axis), segment.moment_at_quarter(2, axis),
            segment.moment_at_quarter(4, axis)};
  }

  /// kzy.
  double cross_factor(const Demand::Segment& segment) {
    const bool is_plastic = section_.is_plastic();
    if (!twists_) {
      return w_.let("k_zy", "Table B.1", is_plastic ? "0.6*k_yy" : "0.8*k_yy",
                    (is_plastic ? 0.6 : 0.8) * about_y_);
    }
    const double lambda = slenderness_[1];
    const double relief = std::min(lambda, 1.0) * n_[1] /
                          (uniform_moment_factor("C_mLT", moments_of(segment, 0)) - 0.25);
    if (!is_plastic) {
      return w_.let("k_zy", "Table B.2", "1 - 0.05*min(lambda_z, 1)*n_z/(C_mLT - 0.25)",
                    1 - 0.05 * relief);
    }
    return lambda >= 0.4
               ? w_.let("k_zy", "Table B.2", "1 - 0.1*min(lambda_z, 1)*n_z/(C_mLT - 0.25)",
                        1 - 0.1 * relief)
               : w_.let(
                     "k_zy", "Table B.2",
                     "min(0.6 + lambda_z, 1 - 0.1*lambda_z*n_z/(C_mLT - 0.25)) if lambda_z < 0.4",
                     std::min(0.6 + lambda, 1 - 0.1 * relief));
  }

  void check_interaction(const Demand::Segment& segment, double my, double mz) {
    const double kzy = cross_factor(segment);
    if (mz == 0) {
      w_.let("U_y", "(6.61)", "n_y + k_yy*m_y", n_[0] + about_y_ * my);
      w_.let("U_z", "(6.62)", "n_z + k_zy*m_y", n_[1] + kzy * my);
    }
    const double kzz = mz == 0 ? 0 : direct_factor(1, moments_of(segment, 1));
    const double kyz = (section_.is_plastic() ? 0.6 : 1) * kzz;
    const double about_y = n_[0] + about_y_ * my + kyz * mz;
    const double about_z = n_[1] + kzy * my + kzz * mz;
    if (mz != 0) {
      w_.let("k_yz", "Table B.1", section_.is_plastic() ? "0.6*k_zz" : "k_zz", kyz);
      w_.let("U_y", "(6.61)", "n_y + k_yy*m_y + k_yz*m_z", about_y);
      w_.let("U_z", "(6.62)", "n_z + k_zy*m_y + k_zz*m_z", about_z);
    }
    w_.check(CheckKind::interaction, about_y > about_z ? "(6.61)" : "(6.62)", "max(U_y, U_z)",
             std::max(about_y, about_z));
  }

  const CheckedMember& member_;
  const SteelSection& s_;
  const Demand& demand_;
  const EurocodeSection& section_;
  Working& w_;
  double e_;
  double fy_;
  double gamma_;
  /// Whether it is susceptible to torsional deformations.
  bool twists_;
  std::array<double, 2> slenderness_{};
  std::array<double, 2> n_{};
  /// kyy.
  double about_y_ = 0;
};

}  // namespace

void check_by_en1993(const CheckedMember& member, Working& working) {
  EurocodeSection section(member, working);
  section.check_resistances();
  EurocodeBuckling(member, section, working).check();
}

}  // namespace corbel::subsystems::detail
