#include "codes/en1993_section.hpp"

#include <cmath>
#include <numbers>

namespace corbel::subsystems::detail {

using Shape = SteelSection::Shape;
using std::sqrt;
using std::numbers::pi;
using std::numbers::sqrt3;

EurocodeSection::EurocodeSection(const CheckedMember& member, Working& working)
    : s_(member.section),
      demand_(member.demand),
      w_(working),
      fy_(w_.given("f_y", "yield strength", member.steel.yield)),
      strength_(fy_ / w_.given("gamma_M0", "partial factor", member.rules.gamma_m0)),
      epsilon_(sqrt(
          w_.given("f_235", "235 MPa in the model's units", 235 * member.steel.megapascal) / fy_)),
      compressed_area_(s_.area) {
  w_.let("epsilon", "Table 5.2", "sqrt(f_235/f_y)", epsilon_);
  state_section();
  w_.between(0, demand_.length);
  w_.force("N_Ed", "greatest compression", demand_.compression);
  classify();
}

void EurocodeSection::state_section() {
  w_.given("A", "area", s_.area);
  w_.given(s_.shape == Shape::round_hollow ? "d" : "h", "outside size", s_.h);
  w_.given("b", "width", s_.b);
  if (s_.shape == Shape::i_shape) {
    w_.given("t_w", "web thickness", s_.tw);
    w_.given("t_f", "flange thickness", s_.tf);
    w_.given("r", "root radius", s_.r);
    w_.let("h_w", "", "h - 2*t_f", s_.h - 2 * s_.tf);
  } else {
    w_.given("t", "thickness", s_.tw);
  }
  w_.given("I_t", "torsion constant", s_.It);
  w_.given("I_w", "warping constant", s_.Iw);
  for (std::size_t axis = 0; axis < 2; ++axis) {
    w_.about((s_.shape == Shape::angle ? "yv" : "yz")[axis]);
    w_.given("I_#", "second moment of area", axis == 0 ? s_.Iy : s_.Iz);
    w_.given("W_el_#", "elastic section modulus", axis == 0 ? s_.Wel_y : s_.Wel_z);
    w_.given("W_pl_#", "plastic section modulus", axis == 0 ? s_.Wpl_y : s_.Wpl_z);
    state_length_factor(demand_, axis, "5.2.2(8)", w_);
    w_.given("L_#", "length for buckling about #", demand_.system_length[axis]);
  }
}

double EurocodeSection::class_of(const char* symbol, double ratio, const char* plastic_limit,
                                 double plastic, const char* elastic_limit, double elastic,
                                 const char* remark) {
  w_.let("limit_2", "Table 5.2", plastic_limit, plastic);
  w_.let("limit_3", "Table 5.2", elastic_limit, elastic);
  w_.cover("Table 5.2", "ratio/limit_3", ratio, elastic, "class 4 is not covered");
  if (ratio <= std::min(plastic, elastic)) {
    return w_.let(symbol, "Table 5.2", "2 if ratio <= limit_2", 2, remark);
  }
  return ratio <= elastic
             ? w_.let(symbol, "Table 5.2", "3 if ratio > limit_2 and ratio <= limit_3", 3, remark)
             : w_.let(symbol, "Table 5.2", "4 if ratio > limit_3", 4, remark);
}

/// The stresses are those at which the member's greatest compression and a moment together bring
/// the section to its resistance. A hollow section that bends sideways has a web in compression.
double EurocodeSection::class_of_web(double width) {
  const bool is_hollow = s_.shape == Shape::rectangular_hollow;
  const double ratio =
      w_.let("ratio", "Table 5.2", is_hollow ? "c/t" : "c/t_w", width / s_.tw, "web");
  if (demand_.segments.empty() || (is_hollow && demand_.bends(1))) {
    return class_of("class_w", ratio, "38*epsilon", 38 * epsilon_, "42*epsilon", 42 * epsilon_,
                    "web in compression");
  }
  const double alpha = w_.let(
      "alpha", "Table 5.2",
      is_hollow ? "min(1, 0.5 + N_Ed/(4*c*t*f_y))" : "min(1, 0.5 + N_Ed/(2*c*t_w*f_y))",
      std::min(1.0, 0.5 + demand_.compression / ((is_hollow ? 4 : 2) * width * s_.tw * fy_)));
  const double psi = w_.let("psi", "Table 5.2", "min(1, 2*N_Ed/(A*f_y) - 1)",
                            std::min(1.0, 2 * demand_.compression / (s_.area * fy_) - 1));
  return class_of("class_w", ratio, "456*epsilon/(13*alpha - 1)", 456 * epsilon_ / (13 * alpha - 1),
                  "42*epsilon/(0.67 + 0.33*psi)", 42 * epsilon_ / (0.67 + 0.33 * psi),
                  "web in bending and compression");
}

/// EN 1993-1-5, 4.4, for the outstands of an angle of class 4.
void EurocodeSection::narrow_angle() {
  const double ratio = s_.h / s_.tw;
  if (ratio <= 11.5 * epsilon_) {
    w_.let("A_c", "Table 5.2", "A if h/t <= 11.5*epsilon", s_.area, "class 3 or better");
    return;
  }
  const double plate = w_.let("lambda_p", "EN 1993-1-5, 4.4(2)",
                              "h/t/(28.4*epsilon*sqrt(0.43)) if h/t > 11.5*epsilon",
                              ratio / (28.4 * epsilon_ * sqrt(0.43)), "class 4");
  const double rho =
      plate <= 0.748 ? w_.let("rho", "EN 1993-1-5, (4.3)", "1 if lambda_p <= 0.748", 1)
                     : w_.let("rho", "EN 1993-1-5, (4.3)", "min(1, (lambda_p - 0.188)/lambda_p^2)",
                              std::min(1.0, (plate - 0.188) / (plate * plate)));
  compressed_area_ = w_.let("A_c", "6.2.2.5", "rho*A", rho * s_.area, "effective area");
}

void EurocodeSection::classify() {
  if (demand_.compression == 0 && demand_.segments.empty()) {
    return;
  }
  if (s_.shape == Shape::angle) {
    narrow_angle();
    return;
  }
  double worst = 0;
  if (s_.shape == Shape::round_hollow) {
    worst = class_of("class", w_.let("ratio", "Table 5.2", "d/t", s_.h / s_.tw), "70*epsilon^2",
                     70 * epsilon_ * epsilon_, "90*epsilon^2", 90 * epsilon_ * epsilon_,
                     "2 stands for class 1 or 2");
  } else {
    const bool is_open = s_.shape == Shape::i_shape;
    const double ratio =
        is_open ? w_.let("ratio", "Table 5.2", "(b - t_w - 2*r)/(2*t_f)",
                         (s_.b - s_.tw - 2 * s_.r) / (2 * s_.tf), "flange")
                : w_.let("ratio", "Table 5.2", "(b - 3*t)/t", s_.b / s_.tw - 3, "flange");
    const double flange =
        class_of("class_f", ratio, is_open ? "10*epsilon" : "38*epsilon",
                 (is_open ? 10 : 38) * epsilon_, is_open ? "14*epsilon" : "42*epsilon",
                 (is_open ? 14 : 42) * epsilon_, "flange in compression");
    const double web =
        class_of_web(is_open ? w_.let("c", "Table 5.2", "h_w - 2*r", s_.h - 2 * (s_.tf + s_.r))
                             : w_.let("c", "Table 5.2", "h - 3*t", s_.h - 3 * s_.tw));
    worst = w_.let("class", "5.5.2(6)", "max(class_f, class_w)", std::max(flange, web),
                   "2 stands for class 1 or 2");
  }
  is_plastic_ = worst <= 2;
  w_.let("A_c", "6.2.4", worst <= 3 ? "A if class <= 3" : "A", s_.area);
  moduli_ = is_plastic_ ? std::array{s_.Wpl_y, s_.Wpl_z} : std::array{s_.Wel_y, s_.Wel_z};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    w_.about("yz"[axis]);
    w_.let("W_#", "6.2.5", is_plastic_ ? "W_pl_# if class <= 2" : "W_el_# if class > 2",
           moduli_[axis]);
  }
}

double EurocodeSection::shear_area(std::size_t axis) const {
  if (s_.shape == Shape::round_hollow) {
    return w_.let("A_v", "6.2.6(3)", "2*A/pi", 2 * s_.area / pi);
  }
  if (s_.shape == Shape::rectangular_hollow) {
    return w_.let("A_v", "6.2.6(3)", axis == 0 ? "A*h/(b + h)" : "A*b/(b + h)",
                  s_.area * (axis == 0 ? s_.h : s_.b) / (s_.b + s_.h));
  }
  if (axis == 1) {
    return w_.let("A_v", "6.2.6(3)", "2*b*t_f", 2 * s_.b * s_.tf, "the flanges");
  }
  const double web = s_.h - 2 * s_.tf;
  w_.cover("6.2.6(6)", "h_w/t_w/(72*epsilon)", web / s_.tw, 72 * epsilon_,
           "shear buckling is not covered");
  return w_.let("A_v", "6.2.6(3)",
                web / s_.tw > 72 * epsilon_
                    ? "A - 2*b*t_f + (t_w + 2*r)*t_f"
                    : "A - 2*b*t_f + (t_w + 2*r)*t_f if h_w/t_w <= 72*epsilon",
                s_.area - 2 * s_.b * s_.tf + (s_.tw + 2 * s_.r) * s_.tf);
}

void EurocodeSection::check_shear_and_torsion() {
  // A torque near its resistance leaves this much for shear, which keeps the ratios finite.
  constexpr double least_left = 0.01;
  double left = 1;
  if (demand_.torque > 0) {
    const double t = s_.tw;
    const bool is_open = s_.shape == Shape::i_shape;
    double modulus = 0;
    if (is_open) {
      modulus = w_.let("W_t", "6.2.7", "I_t/max(t_f, t_w)", s_.It / std::max(s_.tf, t),
                       "St Venant's torsion alone");
    } else {
      modulus = s_.shape == Shape::round_hollow
                    ? w_.let("W_t", "6.2.7", "2*I_t/d", 2 * s_.It / s_.h)
                    : w_.let("W_t", "6.2.7", "2*(b - t)*(h - t)*t - 4.5*(4 - pi)*t^3",
                             2 * (s_.b - t) * (s_.h - t) * t - 4.5 * (4 - pi) * t * t * t);
    }
    const double torque = w_.force("T_Ed", "torque", demand_.torque);
    const double twist = w_.check(
        CheckKind::torsion, "6.2.7", "T_Ed/T_Rd", torque,
        w_.let("T_Rd", "6.2.7", "W_t*f_y/(sqrt(3)*gamma_M0)", modulus * strength_ / sqrt3));
    left = is_open ? w_.let("k_T", "(6.26)", "sqrt(max(0.01, 1 - T_Ed/(1.25*T_Rd)))",
                            sqrt(std::max(least_left, 1 - twist / 1.25)))
                   : w_.let("k_T", "(6.28)", "max(0.01, 1 - T_Ed/T_Rd)",
                            std::max(least_left, 1 - twist));
  }
  const bool is_round = s_.shape == Shape::round_hollow;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    w_.about("zy"[axis]);
    shear_resistance_[axis] =
        w_.let("V_Rd_#", "(6.18)",
               left < 1 ? "k_T*A_v*f_y/(sqrt(3)*gamma_M0)" : "A_v*f_y/(sqrt(3)*gamma_M0)",
               left * shear_area(axis) * strength_ / sqrt3);
    if (!is_round || axis == 0) {
      const double shear = is_round ? w_.force("V_Ed_#", "resultant shear",
                                               std::hypot(demand_.shear[0], demand_.shear[1]))
                                    : w_.force("V_Ed_#", "greatest shear", demand_.shear[axis]);
      w_.check(axis == 0 ? CheckKind::shear_z : CheckKind::shear_y, "6.2.6", "V_Ed_#/V_Rd_#", shear,
               shear_resistance_[axis]);
    }
  }
}

/// By 6.2.8 and 6.2.10, high shear thins an I shape's web. Any other weakens the whole section.
EurocodeSection::Ratios EurocodeSection::ratios_at(const Demand::Station& station) {
  const double along_z =
      w_.force("V_z", "shear", std::abs(station.shear[0])) / shear_resistance_[0];
  const double along_y =
      w_.force("V_y", "shear", std::abs(station.shear[1])) / shear_resistance_[1];
  const bool is_open = s_.shape == Shape::i_shape;
  Ratios at{.area = s_.area};
  std::array moduli = moduli_;
  if (is_open && along_z > 0.5) {
    const double web = s_.h - 2 * s_.tf;
    const double lost = web * s_.tw *
                        w_.let("rho", "(6.29)", "min(1, (2*V_z/V_Rd_z - 1)^2)",
                               std::min(1.0, std::pow(2 * along_z - 1, 2)));
    at.area = w_.let("A_V", "6.2.10(3)", "A - rho*h_w*t_w", s_.area - lost);
    moduli[0] = is_plastic_
                    ? w_.let("W_V", "(6.30)", "W_y - rho*h_w^2*t_w/4", moduli[0] - lost * web / 4)
                    : w_.let("W_V", "6.2.8(3)", "W_y - rho*h_w^3*t_w/(6*h)",
                             moduli[0] - lost * web * web / (6 * s_.h));
  } else {
    w_.let("A_V", "6.2.10(2)", is_open ? "A if V_z <= 0.5*V_Rd_z" : "A", at.area);
    w_.let("W_V", "6.2.8(2)", "W_y", moduli[0]);
  }
  const double other = is_open ? along_y : sqrt(along_y * along_y + along_z * along_z);
  double strength = strength_;
  if (other > 0.5) {
    w_.let("v", "6.2.8", is_open ? "V_y/V_Rd_y" : "sqrt((V_y/V_Rd_y)^2 + (V_z/V_Rd_z)^2)", other);
    strength = w_.let("f_d", "6.2.8(3)", "max(0.01, 1 - (2*v - 1)^2)*f_y/gamma_M0",
                      std::max(0.01, 1 - std::pow(2 * other - 1, 2)) * strength_);
  } else {
    w_.let("f_d", "6.2.1", "f_y/gamma_M0", strength);
  }
  const double axial = w_.force("N", "axial force", std::abs(station.thrust));
  at.n = w_.let("n", "6.2.9", "N/(A_V*f_d)", axial / (at.area * strength));
  for (std::size_t axis = 0; axis < 2; ++axis) {
    w_.about("yz"[axis]);
    const double moment = w_.force("M_#", "moment", std::abs(station.moment[axis]));
    at.m[axis] = w_.let("m_#", "6.2.9", axis == 0 ? "M_y/(W_V*f_d)" : "M_z/(W_z*f_d)",
                        moment / (moduli[axis] * strength));
  }
  return at;
}

/// Each M_Ed <= M_N,Rd is rearranged into a sum that stays finite as n reaches 1.
void EurocodeSection::check_plastic_interaction(const Ratios& at) {
  constexpr CheckKind kind = CheckKind::cross_section;
  const double n = at.n;
  const bool is_open = s_.shape == Shape::i_shape;
  const auto share = [&](const char* symbol, const char* formula, double wall) {
    return w_.let(symbol, "6.2.9.1(5)", formula, std::min(0.5, 1 - 2 * wall * s_.tf / at.area));
  };
  const double a =
      share("a", is_open ? "min(0.5, 1 - 2*b*t_f/A_V)" : "min(0.5, 1 - 2*b*t/A)", s_.b);
  const double about_y =
      w_.check(kind, is_open ? "(6.36)" : "(6.39)", "max(m_y, n + (1 - a/2)*m_y)",
               std::max(at.m[0], n + (1 - a / 2) * at.m[0]));
  if (at.m[1] == 0 || n >= 1) {
    return;
  }
  const double left_y = w_.let("k_Ny", "6.2.9.1(5)", "min(1, (1 - n)/(1 - a/2))",
                               std::min(1.0, (1 - n) / (1 - a / 2)));
  double left_z = 0;
  double about_z = 0;
  if (is_open) {
    const double excess = std::pow(std::max(0.0, n - a) / (1 - a), 2);
    left_z = w_.let("k_Nz", "(6.38)", "1 - (max(0, n - a)/(1 - a))^2", 1 - excess);
    about_z = w_.check(kind, "(6.38)", "m_z + (max(0, n - a)/(1 - a))^2", at.m[1] + excess);
  } else {
    const double flanges = share("a_f", "min(0.5, 1 - 2*h*t/A)", s_.h);
    left_z = w_.let("k_Nz", "(6.40)", "min(1, (1 - n)/(1 - a_f/2))",
                    std::min(1.0, (1 - n) / (1 - flanges / 2)));
    about_z = w_.check(kind, "(6.40)", "max(m_z, n + (1 - a_f/2)*m_z)",
                       std::max(at.m[1], n + (1 - flanges / 2) * at.m[1]));
  }
  if (std::max(about_y, about_z) > 1) {
    return;
  }
  const double beta = is_open ? w_.let("beta", "6.2.9.1(6)", "max(1, 5*n)", std::max(1.0, 5 * n))
                              : w_.let("beta", "6.2.9.1(6)", "1.66/max(1.66/6, 1 - 1.13*n^2)",
                                       1.66 / std::max(1.66 / 6, 1 - 1.13 * n * n));
  const double first = at.m[0] / left_y;
  const double second = at.m[1] / left_z;
  w_.check(kind, "(6.41)",
           is_open ? "(m_y/k_Ny)^2 + (m_z/k_Nz)^beta" : "(m_y/k_Ny)^beta + (m_z/k_Nz)^beta",
           (is_open ? first * first : std::pow(first, beta)) +
               (beta == 1 ? second : std::pow(second, beta)));
}

/// Under low shear, the linear sum of 6.2.1(7) is on the safe side of every other interaction.
bool EurocodeSection::may_govern(const Demand::Station& station) const {
  const double shear = std::abs(station.shear[0]) / shear_resistance_[0] +
                       std::abs(station.shear[1]) / shear_resistance_[1];
  const double stress = std::abs(station.thrust) / s_.area +
                        std::abs(station.moment[0]) / moduli_[0] +
                        std::abs(station.moment[1]) / moduli_[1];
  const double worst =
      w_.findings()[static_cast<std::size_t>(CheckKind::cross_section)].utilisation;
  return shear > 0.5 || stress > std::min(worst, 1.0) * strength_;
}

void EurocodeSection::check_station(const Demand::Station& station) {
  w_.between(station.x, station.x);
  const Ratios at = ratios_at(station);
  if (s_.shape == Shape::round_hollow) {
    const double bending = sqrt(at.m[0] * at.m[0] + at.m[1] * at.m[1]);
    w_.check(CheckKind::cross_section, is_plastic_ ? "6.2.9.1" : "(6.42)",
             is_plastic_ ? "n^1.7 + sqrt(m_y^2 + m_z^2)" : "n + sqrt(m_y^2 + m_z^2)",
             (is_plastic_ ? std::pow(at.n, 1.7) : at.n) + bending);
  } else if (is_plastic_) {
    check_plastic_interaction(at);
  } else {
    w_.check(CheckKind::cross_section, "(6.42)", "n + m_y + m_z", at.n + at.m[0] + at.m[1]);
  }
}

void EurocodeSection::check_resistances() {
  if (demand_.tension > 0) {
    const double force = w_.force("N_t_Ed", "greatest tension", demand_.tension);
    w_.check(CheckKind::tension, "6.2.3", "N_t_Ed/N_pl_Rd", force,
             w_.let("N_pl_Rd", "(6.6)", "A*f_y/gamma_M0", s_.area * strength_));
  }
  if (demand_.compression > 0) {
    w_.check(CheckKind::cross_section, "6.2.4", "N_Ed/N_c_Rd", demand_.compression,
             w_.let("N_c_Rd", "(6.10)", "A_c*f_y/gamma_M0", compressed_area_ * strength_));
  }
  if (!demand_.segments.empty()) {
    check_shear_and_torsion();
  }
  // The ends and the middles mostly govern, and so let most other stations be passed over.
  for (const bool is_first_round : {true, false}) {
    for (const Demand::Segment& segment : demand_.segments) {
      for (std::size_t k = 0; k < segment.stations.size(); ++k) {
        if ((k % (Demand::Segment::steps / 2) == 0) == is_first_round &&
            may_govern(segment.stations[k])) {
          check_station(segment.stations[k]);
        }
      }
    }
  }
}

}  // namespace corbel::subsystems::detail
