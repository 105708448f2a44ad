#include "codes/member_check.hpp"

#include <cmath>
#include <stdexcept>

namespace corbel::subsystems::detail {
namespace {

/// Both codes leave the limits to the designer. AISC 360-16 recommends 200 in E2, and 300 in D1.
void check_slenderness(const CheckedMember& member, Working& w) {
  const DesignCode& code = member.rules.code;
  const Demand& demand = member.demand;
  const bool is_strut = demand.compression > 0 && code.slenderness;
  if (!is_strut && !code.tension_slenderness) {
    return;
  }
  const bool is_aisc = code.name == DesignCode::Name::aisc360;
  const bool is_angle = member.section.shape == SteelSection::Shape::angle;
  const char* letters = is_aisc ? (is_angle ? "xz" : "xy") : (is_angle ? "yv" : "yz");
  for (std::size_t axis = 0; axis < 2; ++axis) {
    w.about(letters[axis]);
    const double inertia = axis == 0 ? member.section.Iy : member.section.Iz;
    const double ratio = demand.system_length[axis] / std::sqrt(inertia / member.section.area);
    if (is_strut) {
      w.check(CheckKind::slenderness, is_aisc ? "E2" : "model", "K_#*L_#/sqrt(I_#/A)/limit_c",
              demand.length_factor[axis] * ratio,
              w.given("limit_c", "greatest slenderness in compression", *code.slenderness));
    }
    if (code.tension_slenderness) {
      w.check(CheckKind::slenderness, is_aisc ? "D1" : "model", "L_#/sqrt(I_#/A)/limit_t", ratio,
              w.given("limit_t", "greatest slenderness", *code.tension_slenderness));
    }
  }
}

}  // namespace

Rules::Rules(DesignCode its_code) : code(std::move(its_code)) {
  using Factors = std::map<std::string, double*>;
  const bool is_aisc = code.name == DesignCode::Name::aisc360;
  const Factors known = is_aisc ? Factors{{"phi_t", &phi_t},
                                          {"phi_c", &phi_c},
                                          {"phi_b", &phi_b},
                                          {"phi_v", &phi_v},
                                          {"phi_torsion", &phi_torsion}}
                                : Factors{{"gamma_m0", &gamma_m0}, {"gamma_m1", &gamma_m1}};
  for (const auto& [name, value] : code.factors) {
    if (!known.contains(name)) {
      throw std::invalid_argument("'" + name + "' is no factor of " +
                                  (is_aisc ? "aisc360" : "en1993"));
    }
    if (!(is_aisc ? value > 0 && value <= 1 : value >= 1 && std::isfinite(value))) {
      throw std::invalid_argument(
          "'" + name + (is_aisc ? "' must be above 0, and at most 1" : "' must be at least 1"));
    }
    *known.at(name) = value;
  }
  phi_v_rolled = code.factors.contains("phi_v") ? phi_v : phi_v_rolled;
}

void state_length_factor(const Demand& demand, std::size_t axis, const char* clause, Working& w) {
  if (!demand.sways[axis]) {
    w.given("K_#", "effective length factor", demand.length_factor[axis]);
    return;
  }
  w.given("G_a#", "columns' EI/L over beams', end a", demand.restraint_ratios[axis][0]);
  w.given("G_b#", "columns' EI/L over beams', end b", demand.restraint_ratios[axis][1]);
  w.let("K_#", clause, "sqrt((1.6*G_a#*G_b# + 4*(G_a# + G_b#) + 7.5)/(G_a# + G_b# + 7.5))",
        demand.length_factor[axis], "Dumonteil's fit to the alignment chart of a sway frame");
}

double moment_gradient_factor(const Demand::Segment& segment, const char* symbol,
                              const char* clause, Working& w) {
  const auto size = [&](std::size_t quarter) {
    return std::abs(segment.moment_at_quarter(quarter, 0));
  };
  const double peak = w.force("M_max", "greatest moment", segment.peak[0]);
  const double first = w.force("M_A", "moment at the quarter point", size(1));
  const double middle = w.force("M_B", "moment at the middle", size(2));
  const double last = w.force("M_C", "moment at the three-quarter point", size(3));
  return w.let(symbol, clause, "12.5*M_max/(2.5*M_max + 3*M_A + 4*M_B + 3*M_C)",
               12.5 * peak / (2.5 * peak + 3 * first + 4 * middle + 3 * last));
}

void check_member(const CheckedMember& member, Working& working) {
  if (member.rules.code.name == DesignCode::Name::aisc360) {
    check_by_aisc360(member, working);
  } else {
    check_by_en1993(member, working);
  }
  check_slenderness(member, working);
}

}  // namespace corbel::subsystems::detail
