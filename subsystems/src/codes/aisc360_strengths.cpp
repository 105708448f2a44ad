#include "codes/aisc360_strengths.hpp"

#include <cmath>
#include <numbers>

namespace corbel::subsystems::detail {

using Shape = SteelSection::Shape;
using std::sqrt;
using std::numbers::pi;

AiscStrengths::AiscStrengths(const CheckedMember& member, Working& working)
    : rules_(member.rules),
      s_(member.section),
      demand_(member.demand),
      w_(working),
      e_(w_.given("E", "modulus of elasticity", member.steel.modulus)),
      fy_(w_.given("F_y", "yield stress", member.steel.yield)),
      root_(sqrt(e_ / fy_)) {
  w_.given("A", "gross area", s_.area);
  if (s_.shape == Shape::i_shape) {
    w_.given("d", "depth", s_.h);
    w_.given("b_f", "flange width", s_.b);
    w_.given("t_w", "web thickness", s_.tw);
    w_.given("t_f", "flange thickness", s_.tf);
    w_.given("k", "flange and fillet", s_.tf + s_.r);
    web_ = w_.let("h", "B4.1b", "d - 2*k", s_.h - 2 * (s_.tf + s_.r));
  } else {
    w_.given("t", "design thickness", s_.tw);
    w_.given(s_.shape == Shape::round_hollow ? "D"
             : s_.shape == Shape::angle      ? "b"
                                             : "H",
             s_.shape == Shape::angle ? "leg" : "outside size", s_.h);
  }
  if (s_.shape == Shape::rectangular_hollow) {
    w_.given("B", "outside width", s_.b);
    web_ = w_.let("h", "B4.1b", "H - 3*t", s_.h - 3 * s_.tw);
    flange_ = w_.let("b", "B4.1b", "B - 3*t", s_.b - 3 * s_.tw);
  }
  w_.given("J", "torsional constant", s_.It);
  w_.given("C_w", "warping constant", s_.Iw);
  w_.given("L", "length of the member", demand_.length);
  w_.given("L_b", "length between braces", demand_.unbraced_length);
  for (std::size_t axis = 0; axis < 2; ++axis) {
    w_.about((s_.shape == Shape::angle ? "xz" : "xy")[axis]);
    w_.given("I_#", "moment of inertia", axis == 0 ? s_.Iy : s_.Iz);
    w_.given("S_#", "elastic section modulus", axis == 0 ? s_.Wel_y : s_.Wel_z);
    w_.given("Z_#", "plastic section modulus", axis == 0 ? s_.Wpl_y : s_.Wpl_z);
    w_.let("r_#", "", "sqrt(I_#/A)", sqrt((axis == 0 ? s_.Iy : s_.Iz) / s_.area));
    state_length_factor(demand_, axis, "C-A-7-2", w_);
    w_.given("L_#", "length for buckling about #", demand_.system_length[axis]);
  }
}

double AiscStrengths::tension() {
  return w_.let("P_t", "D2-1", "phi_t*F_y*A",
                w_.given("phi_t", "resistance factor", rules_.phi_t) * fy_ * s_.area);
}

double AiscStrengths::column_slenderness() {
  const auto about = [&](std::size_t axis, double inertia) {
    return demand_.length_factor[axis] * demand_.system_length[axis] / sqrt(inertia / s_.area);
  };
  const double flexural = std::max(about(0, s_.Iy), about(1, s_.Iz));
  if (s_.shape != Shape::angle) {
    return w_.let("lambda_c", "E2", "max(K_x*L_x/r_x, K_y*L_y/r_y)", flexural);
  }
  w_.cover("E4", "b/t/(0.71*sqrt(E/F_y))", s_.h / s_.tw, 0.71 * root_,
           "flexural-torsional buckling of an angle is not covered");
  const double ratio = demand_.length / sqrt(s_.Iy / s_.area);
  const double by_one_leg =
      ratio <= 80 ? w_.let("lambda_a", "E5-1", "72 + 0.75*L/r_x if L/r_x <= 80", 72 + 0.75 * ratio)
                  : w_.let("lambda_a", "E5-2", "32 + 1.25*L/r_x if L/r_x > 80", 32 + 1.25 * ratio);
  w_.cover("E5", "lambda_a/200", by_one_leg, 200, "so slender an angle is not covered");
  return w_.let("lambda_c", "E5", "max(lambda_a, K_x*L_x/r_x, K_z*L_z/r_z)",
                std::max(by_one_leg, flexural));
}

double AiscStrengths::lost_share(double slenderness, double limit, double c1, double c2,
                                 double stress) {
  w_.look_up("c_r", "Table B4.1a", "limit of a slender element", limit);
  const double reach = w_.let("lambda_r", "Table B4.1a", "c_r*sqrt(E/F_y)", limit * root_);
  if (slenderness <= reach * sqrt(fy_ / stress)) {
    return w_.let("loss_#", "E7-2", "0 if lambda <= lambda_r*sqrt(F_y/F_cr)", 0, "fully effective");
  }
  w_.look_up("c_1", "Table E7.1", "imperfection factor", c1);
  w_.look_up("c_2", "Table E7.1", "imperfection factor", c2);
  const double elastic = w_.let("F_el", "E7-5", "(c_2*lambda_r/lambda)^2*F_y",
                                std::pow(c2 * reach / slenderness, 2) * fy_);
  const double ratio = sqrt(elastic / stress);
  return w_.let("loss_#", "E7-3", "max(0, 1 - (1 - c_1*sqrt(F_el/F_cr))*sqrt(F_el/F_cr))",
                std::max(0.0, 1 - (1 - c1 * ratio) * ratio), "share of the width that is lost");
}

double AiscStrengths::effective_area(double stress) {
  const double t = s_.tw;
  const auto loss = [&](char plate, const char* formula, double slenderness, double limit,
                        double c1, double c2) {
    w_.about(plate);
    w_.let("lambda", "Table B4.1a", formula, slenderness, plate == 'w' ? "web" : "flange or leg");
    return lost_share(slenderness, limit, c1, c2, stress);
  };
  if (s_.shape == Shape::i_shape) {
    const double web = loss('w', "h/t_w", web_ / t, 1.49, 0.18, 1.31);
    const double flange = loss('f', "b_f/(2*t_f)", s_.b / (2 * s_.tf), 0.56, 0.22, 1.49);
    return w_.let("A_e", "E7", "A - loss_w*h*t_w - 2*loss_f*b_f*t_f",
                  s_.area - web * web_ * t - 2 * flange * s_.b * s_.tf);
  }
  if (s_.shape == Shape::rectangular_hollow) {
    const double web = loss('w', "h/t", web_ / t, 1.40, 0.20, 1.38);
    const double flange = loss('f', "b/t", flange_ / t, 1.40, 0.20, 1.38);
    return w_.let("A_e", "E7", "A - 2*t*(loss_w*h + loss_f*b)",
                  s_.area - 2 * t * (web * web_ + flange * flange_));
  }
  if (s_.shape == Shape::angle) {
    const double leg = loss('f', "b/t", s_.h / t, 0.45, 0.22, 1.49);
    return w_.let("A_e", "E7", "A - 2*loss_f*b*t", s_.area - 2 * leg * s_.h * t);
  }
  w_.cover("E7.2", "D/t/(0.45*E/F_y)", s_.h / t, 0.45 * e_ / fy_, "so thin a wall is not covered");
  return s_.h / t <= 0.11 * e_ / fy_
             ? w_.let("A_e", "E7-6", "A if D/t <= 0.11*E/F_y", s_.area)
             : w_.let("A_e", "E7-7", "min(1, 0.038*E/(F_y*D/t) + 2/3)*A if D/t > 0.11*E/F_y",
                      std::min(1.0, 0.038 * e_ * t / (fy_ * s_.h) + 2.0 / 3) * s_.area);
}

double AiscStrengths::compression() {
  const double slenderness = column_slenderness();
  const double euler =
      w_.let("F_e", "E3-4", "pi^2*E/lambda_c^2", pi * pi * e_ / (slenderness * slenderness));
  const double stress = fy_ <= 2.25 * euler
                            ? w_.let("F_cr", "E3-2", "0.658^(F_y/F_e)*F_y if F_y/F_e <= 2.25",
                                     std::pow(0.658, fy_ / euler) * fy_)
                            : w_.let("F_cr", "E3-3", "0.877*F_e if F_y/F_e > 2.25", 0.877 * euler);
  const double area = effective_area(stress);
  return w_.let("P_c", "E7-1", "phi_c*F_cr*A_e",
                w_.given("phi_c", "resistance factor", rules_.phi_c) * stress * area);
}

double AiscStrengths::flange_local_buckling(double plastic, double elastic) {
  const double slenderness = w_.let("lambda", "Table B4.1b", "b_f/(2*t_f)", s_.b / (2 * s_.tf));
  const double compact = w_.let("lambda_p", "Table B4.1b", "0.38*sqrt(E/F_y)", 0.38 * root_);
  w_.let("lambda_r", "Table B4.1b", "sqrt(E/F_y)", root_);
  w_.cover("F3.2", "lambda/lambda_r", slenderness, root_, "a slender flange is not covered");
  if (slenderness <= compact) {
    return w_.let("M_flb", "Table B4.1b", "M_p if lambda <= lambda_p", plastic, "compact flange");
  }
  return w_.let("M_flb", "F3-1, F6-2",
                "M_p - (M_p - 0.7*F_y*S_#)*min(1, (lambda - lambda_p)/(lambda_r - lambda_p))",
                plastic - (plastic - 0.7 * fy_ * elastic) *
                              std::min(1.0, (slenderness - compact) / (root_ - compact)),
                "noncompact flange");
}

double AiscStrengths::i_shape_about_x(const Demand::Segment& segment) {
  w_.cover("F2", "h/t_w/(3.76*sqrt(E/F_y))", web_ / s_.tw, 3.76 * root_,
           "a web that is not compact is not covered");
  const double plastic = web_ / s_.tw > 3.76 * root_
                             ? w_.let("M_p", "F2-1", "F_y*Z_x", fy_ * s_.Wpl_y)
                             : w_.let("M_p", "F2-1", "F_y*Z_x if h/t_w <= 3.76*sqrt(E/F_y)",
                                      fy_ * s_.Wpl_y, "compact web");
  const double local = flange_local_buckling(plastic, s_.Wel_y);
  const double lb = demand_.unbraced_length;
  const double gradient = moment_gradient_factor(segment, "C_b", "F1-1", w_);
  const double lp =
      w_.let("L_p", "F2-5", "1.76*r_y*sqrt(E/F_y)", 1.76 * sqrt(s_.Iz / s_.area) * root_);
  const double rts =
      w_.let("r_ts", "F2-7", "sqrt(sqrt(I_y*C_w)/S_x)", sqrt(sqrt(s_.Iz * s_.Iw) / s_.Wel_y));
  const double j = w_.let("j", "F2", "J/(S_x*(d - t_f))", s_.It / (s_.Wel_y * (s_.h - s_.tf)));
  const double strain = 0.7 * fy_ / e_;
  const double lr =
      w_.let("L_r", "F2-6", "1.95*r_ts*E/(0.7*F_y)*sqrt(j + sqrt(j^2 + 6.76*(0.7*F_y/E)^2))",
             1.95 * rts / strain * sqrt(j + sqrt(j * j + 6.76 * strain * strain)));
  double lateral = 0;
  if (lb <= lp) {
    lateral = w_.let("M_ltb", "F2.2(a)", "M_p if L_b <= L_p", plastic);
  } else if (lb <= lr) {
    lateral = w_.let(
        "M_ltb", "F2-2", "C_b*(M_p - (M_p - 0.7*F_y*S_x)*(L_b - L_p)/(L_r - L_p)) if L_b <= L_r",
        gradient * (plastic - (plastic - 0.7 * fy_ * s_.Wel_y) * (lb - lp) / (lr - lp)));
  } else {
    const double squared = lb * lb / (rts * rts);
    const double stress =
        w_.let("F_cr", "F2-4", "C_b*pi^2*E/(L_b/r_ts)^2*sqrt(1 + 0.078*j*(L_b/r_ts)^2)",
               gradient * pi * pi * e_ / squared * sqrt(1 + 0.078 * j * squared));
    lateral = w_.let("M_ltb", "F2-3", "F_cr*S_x if L_b > L_r", stress * s_.Wel_y);
  }
  return w_.let("M_n", "F2, F3", "min(M_ltb, M_flb)", std::min(lateral, local));
}

double AiscStrengths::i_shape_about_y() {
  const double plastic =
      w_.let("M_p", "F6-1", "min(F_y*Z_y, 1.6*F_y*S_y)", fy_ * std::min(s_.Wpl_z, 1.6 * s_.Wel_z));
  return w_.let("M_n", "F6", "M_flb", flange_local_buckling(plastic, s_.Wel_z));
}

double AiscStrengths::rectangular_local_buckling(std::size_t axis, double plastic) {
  const double t = s_.tw;
  const double elastic = fy_ * (axis == 0 ? s_.Wel_y : s_.Wel_z);
  const double depth = w_.let("d", "", axis == 0 ? "H" : "B", axis == 0 ? s_.h : s_.b, "depth");
  const double flange = w_.let("lambda_f", "Table B4.1b", axis == 0 ? "b/t" : "h/t",
                               (axis == 0 ? flange_ : web_) / t);
  const double web = w_.let("lambda_w", "Table B4.1b", axis == 0 ? "h/t" : "b/t",
                            (axis == 0 ? web_ : flange_) / t);
  w_.cover("F7.3", "lambda_w/(5.7*sqrt(E/F_y))", web, 5.7 * root_, "a slender web is not covered");
  double by_flange = 0;
  if (flange <= 1.40 * root_) {
    by_flange = w_.let("M_flb", "F7-2",
                       "M_p - (M_p - F_y*S_#)*max(0, 3.57*lambda_f*sqrt(F_y/E) - 4) if lambda_f <= "
                       "1.4*sqrt(E/F_y)",
                       plastic - (plastic - elastic) * std::max(0.0, 3.57 * flange / root_ - 4));
  } else {
    const double width =
        w_.let("b_e", "F7-4", "min(lambda_f*t, 1.92*t*sqrt(E/F_y)*(1 - 0.38/lambda_f*sqrt(E/F_y)))",
               std::min(flange * t, 1.92 * t * root_ * (1 - 0.38 / flange * root_)));
    by_flange = w_.let("M_flb", "F7-3", "F_y*(S_# - (lambda_f*t - b_e)*t*(d - t)^2/d)",
                       elastic - fy_ * (flange * t - width) * t * (depth - t) * (depth - t) / depth,
                       "slender flange; both flanges are narrowed");
  }
  const double by_web =
      w_.let("M_wlb", "F7-6", "M_p - (M_p - F_y*S_#)*max(0, 0.305*lambda_w*sqrt(F_y/E) - 0.738)",
             plastic - (plastic - elastic) * std::max(0.0, 0.305 * web / root_ - 0.738));
  return w_.let("M_n", "F7", "min(M_flb, M_wlb)", std::min(by_flange, by_web));
}

double AiscStrengths::rectangular_flexure(std::size_t axis, const Demand::Segment& segment) {
  const double plastic = w_.let("M_p", "F7-1", "F_y*Z_#", fy_ * (axis == 0 ? s_.Wpl_y : s_.Wpl_z));
  const double local = rectangular_local_buckling(axis, plastic);
  if (axis == 1 || s_.h <= s_.b) {
    return local;
  }
  const double lb = demand_.unbraced_length;
  const double rigidity = e_ * sqrt(s_.Iz * s_.It);
  const double elastic = 0.7 * fy_ * s_.Wel_y;
  const double gradient = moment_gradient_factor(segment, "C_b", "F1-1", w_);
  const double lp = w_.let("L_p", "F7-12", "0.13*E*r_y*sqrt(J*A)/M_p", 0.13 * rigidity / plastic);
  const double lr =
      w_.let("L_r", "F7-13", "2*E*r_y*sqrt(J*A)/(0.7*F_y*S_x)", 2 * rigidity / elastic);
  const double lateral =
      lb <= lr
          ? w_.let("M_ltb", "F7-10",
                   "C_b*(M_p - (M_p - 0.7*F_y*S_x)*max(0, L_b - L_p)/(L_r - L_p)) if L_b <= L_r",
                   gradient * (plastic - (plastic - elastic) * std::max(0.0, lb - lp) / (lr - lp)))
          : w_.let("M_ltb", "F7-11", "2*E*C_b*sqrt(J*A)/(L_b/r_y) if L_b > L_r",
                   2 * gradient * rigidity / lb);
  return w_.let("M_n", "F7", "min(M_n, M_ltb)", std::min(local, lateral));
}

double AiscStrengths::round_flexure() {
  const double slenderness = w_.let("lambda", "Table B4.1b", "D/t", s_.h / s_.tw);
  w_.cover("F8", "lambda/(0.45*E/F_y)", slenderness, 0.45 * e_ / fy_,
           "so thin a wall is not covered");
  const double plastic = fy_ * s_.Wpl_y;
  if (slenderness <= 0.07 * e_ / fy_) {
    return w_.let("M_n", "F8-1", "F_y*Z_# if lambda <= 0.07*E/F_y", plastic, "compact wall");
  }
  return slenderness <= 0.31 * e_ / fy_
             ? w_.let("M_n", "F8-2",
                      "min(F_y*Z_#, (0.021*E/lambda + F_y)*S_#) if lambda <= 0.31*E/F_y",
                      std::min(plastic, (0.021 * e_ / slenderness + fy_) * s_.Wel_y))
             : w_.let("M_n", "F8-3", "0.33*E/lambda*S_# if lambda > 0.31*E/F_y",
                      0.33 * e_ / slenderness * s_.Wel_y);
}

double AiscStrengths::flexure(std::size_t axis, const Demand::Segment& segment) {
  w_.about("xy"[axis]);
  double nominal = 0;
  if (s_.shape == Shape::i_shape) {
    nominal = axis == 0 ? i_shape_about_x(segment) : i_shape_about_y();
  } else {
    nominal =
        s_.shape == Shape::round_hollow ? round_flexure() : rectangular_flexure(axis, segment);
  }
  return w_.let("M_c#", "F1", "phi_b*M_n",
                w_.given("phi_b", "resistance factor", rules_.phi_b) * nominal);
}

double AiscStrengths::shear_buckling(double slenderness, double kv) {
  w_.look_up("k_v", "G2.2", "shear buckling coefficient", kv);
  const double reach = sqrt(kv) * root_ / slenderness;
  return 1.37 * reach >= 1
             ? w_.let("C_v2", "G2-9, G2-10",
                      "min(1, 1.1*sqrt(k_v*E/F_y)/lambda) if lambda <= 1.37*sqrt(k_v*E/F_y)",
                      std::min(1.0, 1.1 * reach))
             : w_.let("C_v2", "G2-11", "1.51*k_v*E/(lambda^2*F_y)", 1.51 * reach * reach);
}

double AiscStrengths::shear(std::size_t axis) {
  const double t = s_.tw;
  const bool is_web = s_.shape == Shape::i_shape && axis == 0;
  const bool is_stocky = is_web && web_ / t <= 2.24 * root_;
  const double phi = w_.look_up("phi_v", "G1", "resistance factor",
                                is_stocky ? rules_.phi_v_rolled : rules_.phi_v);
  if (is_web) {
    const double factor = is_stocky
                              ? w_.let("C_v1", "G2-2", "1 if h/t_w <= 2.24*sqrt(E/F_y)", 1)
                              : w_.let("C_v1", "G2-3, G2-4", "min(1, 1.1*sqrt(5.34*E/F_y)/(h/t_w))",
                                       std::min(1.0, 1.1 * sqrt(5.34) * root_ * t / web_));
    return w_.let("V_c", "G2-1", "phi_v*0.6*F_y*d*t_w*C_v1", phi * 0.6 * fy_ * s_.h * t * factor);
  }
  if (s_.shape == Shape::i_shape) {
    const double factor =
        shear_buckling(w_.let("lambda", "G6", "b_f/(2*t_f)", s_.b / (2 * s_.tf)), 1.2);
    return w_.let("V_c", "G6-1", "phi_v*2*0.6*F_y*b_f*t_f*C_v2",
                  phi * 1.2 * fy_ * s_.b * s_.tf * factor);
  }
  if (s_.shape == Shape::rectangular_hollow) {
    const double wall =
        w_.let("lambda", "G4", axis == 0 ? "h/t" : "b/t", (axis == 0 ? web_ : flange_) / t);
    return w_.let("V_c", "G4-1", "phi_v*0.6*F_y*2*lambda*t^2*C_v2",
                  phi * 1.2 * fy_ * wall * t * t * shear_buckling(wall, 5));
  }
  const double wall = s_.h / t;
  const double stress = w_.let(
      "F_cr", "G5-2", "min(0.6*F_y, max(1.6*E/(sqrt(L/D)*(D/t)^1.25), 0.78*E/(D/t)^1.5))",
      std::min(0.6 * fy_, e_ * std::max(1.6 / (sqrt(demand_.length / s_.h) * std::pow(wall, 1.25)),
                                        0.78 / std::pow(wall, 1.5))),
      "with the whole length for Lv");
  return w_.let("V_c", "G5-1", "phi_v*F_cr*A/2", phi * stress * s_.area / 2);
}

double AiscStrengths::torsion() {
  const double t = s_.tw;
  const double phi = w_.given("phi_T", "resistance factor", rules_.phi_torsion);
  if (s_.shape == Shape::i_shape) {
    return w_.let("T_c", "H3-8", "phi_T*0.6*F_y*J/max(t_f, t_w)",
                  phi * 0.6 * fy_ * s_.It / std::max(s_.tf, t), "St Venant's torsion alone");
  }
  double constant = 0;
  double stress = 0;
  if (s_.shape == Shape::round_hollow) {
    const double wall = s_.h / t;
    constant = w_.let("C", "H3.1", "2*J/D", 2 * s_.It / s_.h);
    stress =
        w_.let("F_cr", "H3-2", "min(0.6*F_y, max(1.23*E/(sqrt(L/D)*(D/t)^1.25), 0.6*E/(D/t)^1.5))",
               std::min(0.6 * fy_,
                        e_ * std::max(1.23 / (sqrt(demand_.length / s_.h) * std::pow(wall, 1.25)),
                                      0.6 / std::pow(wall, 1.5))));
  } else {
    const double wall = w_.let("lambda", "H3.1", "max(h, b)/t", std::max(web_, flange_) / t);
    w_.cover("H3-5", "lambda/260", wall, 260, "so thin a wall is not covered");
    constant = w_.let("C", "H3.1", "2*(B - t)*(H - t)*t - 4.5*(4 - pi)*t^3",
                      2 * (s_.b - t) * (s_.h - t) * t - 4.5 * (4 - pi) * t * t * t);
    stress =
        wall <= 3.07 * root_
            ? w_.let("F_cr", "H3-3, H3-4",
                     "0.6*F_y*min(1, 2.45*sqrt(E/F_y)/lambda) if lambda <= 3.07*sqrt(E/F_y)",
                     0.6 * fy_ * std::min(1.0, 2.45 * root_ / wall))
            : w_.let("F_cr", "H3-5", "0.458*pi^2*E/lambda^2", 0.458 * pi * pi * e_ / (wall * wall));
  }
  return w_.let("T_c", "H3-1", "phi_T*F_cr*C", phi * stress * constant);
}

}  // namespace corbel::subsystems::detail
