// Worked examples of both codes. Properties are computed from the dimensions, and the printed
// results have three figures, so they agree within 1 %.

#include "steel/fixtures.hpp"

namespace corbel::testing {
namespace {

auto printed(double value) { return WithinRel(value, 0.01); }

constexpr double foot = 12;

SteelSection w_shape(double d, double bf, double tw, double tf, double k) {
  return rolled(d, bf, tw, tf, k - tf);
}

/// In kip and inch.
Checked by_aisc(const SteelSection& section, const Loading& loading, double yield = 50) {
  return {{.name = DesignCode::Name::aisc360}, {29000, 11200, yield}, section, loading.demand()};
}

/// It has that peak, and that Cb or C1.
Diagram with_gradient(double peak, double factor) {
  return [=](double s) { return s == 0 ? peak : peak * (1.25 / factor - 0.25); };
}

TEST_CASE("AISC's design examples of compression") {
  const auto strength = [](const SteelSection& section, const Loading& loading) {
    return by_aisc(section, loading)[CheckKind::compression].capacity;
  };
  SECTION("E.1c") {
    CHECK_THAT(strength(w_shape(14.7, 14.7, 0.645, 1.03, 1.63), {30 * foot, 1, 840}), printed(892));
  }
  SECTION("E.1d") {
    CHECK_THAT(strength(w_shape(14, 14.5, 0.44, 0.71, 1.31), {30 * foot, 2, 840}), printed(928));
  }
  SECTION("E.2, whose slender web the earlier editions reduced in another way") {
    CHECK_THAT(strength(rolled(17, 8, 0.25, 1, 0), {15 * foot, 1, 420}), WithinRel(505, 0.015));
  }
}

TEST_CASE("AISC's design examples of flexure") {
  const SteelSection w18x50 = w_shape(18, 7.5, 0.355, 0.57, 0.972);
  const auto beam = [](const SteelSection& section, std::size_t segments) {
    return by_aisc(section, {35 * foot, segments, 0, parabola(266 * foot)});
  };
  constexpr CheckKind kind = CheckKind::bending_y;
  SECTION("F.1-1b") { CHECK_THAT(beam(w18x50, 10)[kind].capacity / foot, printed(379)); }
  SECTION("F.1-2b") {
    const Checked thirds = beam(w18x50, 3);
    CHECK_THAT(thirds.value(kind, "C_b"), printed(1.01));
    CHECK_THAT(thirds.value(kind, "L_p") / foot, printed(5.83));
    CHECK_THAT(thirds.value(kind, "L_r") / foot, printed(17.0));
    CHECK_THAT(thirds[kind].capacity / foot, printed(305));
  }
  SECTION("F.1-3b") {
    CHECK_THAT(beam(w18x50, 2).value(kind, "F_cr"), printed(43.2));
    CHECK_THAT(beam(w18x50, 2)[kind].capacity / foot, printed(288));
  }
  SECTION("F.3a") {
    CHECK_THAT(beam(w_shape(20.6, 8.14, 0.35, 0.43, 0.93), 10)[kind].capacity / foot, printed(398));
  }
  SECTION("F.5") {
    const Checked weak =
        by_aisc(w_shape(12.2, 10, 0.36, 0.64, 1.24), {.length = 15 * foot, .weak = parabola(1000)});
    CHECK_THAT(weak.value(CheckKind::bending_z, "M_n") / foot, printed(136));
  }
}

TEST_CASE("AISC's design examples of shear") {
  SECTION("G.1") {
    CHECK_THAT(
        by_aisc(w_shape(23.7, 7.04, 0.43, 0.59, 1.09), {.shear = {290, 0}})[CheckKind::shear_z]
            .capacity,
        printed(306));
  }
  SECTION("G.5") {
    const SteelSection round =
        subsystems::detail::with_properties({"HSS", Shape::round_hollow, 16, 16, 0.349, 0.349});
    CHECK_THAT(by_aisc(round, {.length = 192, .shear = {180, 0}}, 42)[CheckKind::shear_z].capacity,
               printed(195));
  }
  SECTION("G.6") {
    CHECK_THAT(
        by_aisc(w_shape(20.6, 8.14, 0.35, 0.43, 0.93), {.shear = {0, 120}})[CheckKind::shear_y]
            .capacity,
        printed(189));
  }
}

TEST_CASE("AISC's design examples of combined forces") {
  const auto check = [](const SteelSection& section, const Loading& loading,
                        std::array<double, 4> expected) {
    const Checked found = by_aisc(section, loading);
    CHECK_THAT(found[loading.thrust > 0 ? CheckKind::compression : CheckKind::tension].capacity,
               printed(expected[0]));
    CHECK_THAT(found[CheckKind::bending_y].capacity / foot, printed(expected[1]));
    CHECK_THAT(found[CheckKind::bending_z].capacity / foot, printed(expected[2]));
    CHECK_THAT(found[CheckKind::interaction].utilisation, printed(expected[3]));
  };
  SECTION("H.1b") {
    check(w_shape(14.2, 14.6, 0.485, 0.78, 1.38),
          {14 * foot, 1, 400, with_gradient(250 * foot, 1), parabola(80 * foot)},
          {1130, 642, 311, 0.929});
  }
  SECTION("H.3") {
    check(w_shape(14.3, 10.1, 0.51, 0.855, 1.45),
          {30 * foot, 1, -174, with_gradient(192 * foot, 1.41), parabola(67.6 * foot)},
          {1080, 491, 168, 0.874});
  }
  SECTION("H.4, with its amplified moments") {
    check(w_shape(9.73, 7.96, 0.29, 0.435, 0.935),
          {14 * foot, 1, 30, parabola(1.02 * 90 * foot), parabola(1.09 * 12 * foot)},
          {253, 137, 52.5, 0.979});
  }
}

constexpr double kN = 1e3;
constexpr double kNm = 1e6;

/// In N and mm.
Checked by_eurocode(const SteelSection& section, double yield, const Loading& loading,
                    const DesignCode& code = {}) {
  return {code, {210000, 81000, yield}, section, loading.demand()};
}

TEST_CASE("worked examples of EN 1993-1-1 on columns") {
  constexpr CheckKind kind = CheckKind::compression;
  SECTION("JRC 2014, example 1") {
    const Checked column = by_eurocode(standard_section("HEB340"), 355, {4335, 0, 3326 * kN});
    CHECK_THAT(column[CheckKind::cross_section].capacity / kN, printed(6067));
    CHECK_THAT(column.value(kind, "lambda_z"), printed(0.75));
    CHECK_THAT(column[kind].capacity / kN, printed(4186.2));
  }
  SECTION("Designers' Guide, example 6.7") {
    const Checked column = by_eurocode(standard_section("CHS244.5x10"), 355, {4000, 0, 2110 * kN});
    CHECK_THAT(column[CheckKind::cross_section].capacity / kN, printed(2616));
    CHECK_THAT(column.value(kind, "lambda_y"), printed(0.63));
    CHECK_THAT(column[kind].capacity / kN, printed(2297));
  }
  SECTION("SCI P364, example 9, of class 3") {
    const Checked column =
        by_eurocode(rolled(355.6, 368.6, 10.4, 17.5, 15.2), 345, {6000, 0, 3500 * kN});
    CHECK(column.value(kind, "class") == 3);
    CHECK_THAT(column[CheckKind::cross_section].capacity / kN, printed(5658));
    CHECK_THAT(column[kind].capacity / kN, printed(3678));
  }
}

TEST_CASE("worked examples of EN 1993-1-1 on beams") {
  constexpr CheckKind kind = CheckKind::bending_y;
  SECTION("JRC 2014, example 2") {
    const Checked beam =
        by_eurocode(standard_section("IPE400"), 355,
                    {.length = 100, .strong = line(114 * kNm, 114 * kNm), .shear = {76 * kN, 0}});
    CHECK_THAT(beam[kind].capacity / kNm, printed(464));
    CHECK_THAT(beam[CheckKind::shear_z].capacity / kN, printed(875));
  }
  SECTION("ECCS 119, example 5") {
    const Checked beam = by_eurocode(standard_section("IPE500"), 235,
                                     {3750, 1, 500 * kN, with_gradient(200 * kNm, 1.194)});
    CHECK_THAT(beam.value(CheckKind::compression, "N_cr_z") / kN, printed(3157));
    CHECK_THAT(beam.value(CheckKind::compression, "chi_z"), printed(0.644));
    CHECK_THAT(beam.value(kind, "lambda_LT"), printed(0.695));
    CHECK_THAT(beam.value(kind, "chi_LT"), printed(0.787));
  }
  SECTION("Designers' Guide, example 6.8") {
    const Checked beam = by_eurocode(rolled(762.2, 266.7, 14.3, 21.6, 16.5), 275,
                                     {5100, 1, 0, with_gradient(1362 * kNm, 1.879)});
    CHECK_THAT(beam.value(kind, "M_cr") / kNm, printed(4311));
    CHECK_THAT(beam.value(kind, "chi_LT"), printed(0.82));
  }
  SECTION("SCI P364, example 3") {
    const Checked beam = by_eurocode(
        rolled(453.4, 189.9, 8.5, 12.7, 10.2), 275,
        {.length = 9000, .strong = with_gradient(260 * kNm, 2.65), .shear = {137 * kN, 0}},
        {.lateral_torsional = DesignCode::LateralTorsional::rolled_modified});
    CHECK_THAT(beam[CheckKind::shear_z].capacity / kN, printed(650));
    CHECK_THAT(beam.value(kind, "M_cr") / kNm, printed(355.7));
    CHECK_THAT(beam.value(kind, "f"), printed(0.83));
    CHECK_THAT(beam[kind].capacity / kNm, printed(291));
  }
}

TEST_CASE("worked examples of EN 1993-1-1 on beam-columns") {
  constexpr CheckKind kind = CheckKind::interaction;
  SECTION("Designers' Guide, example 6.6: the section is just full at the printed moment") {
    const Checked full = by_eurocode(rolled(467.2, 192.8, 11.4, 19.6, 10.2), 265,
                                     {100, 1, 1400 * kN, line(425.3 * kNm, 425.3 * kNm)});
    CHECK_THAT(full[CheckKind::cross_section].utilisation, WithinAbs(1, 0.003));
  }
  SECTION("Schneider's tables, 8-41") {
    // The book gives Mcr, for a load on the top flange. This length between braces has the same.
    Demand demand = Loading{8000, 2, 300 * kN, parabola(32 * kNm)}.demand();
    demand.unbraced_length = 4995;
    const Checked column(
        {.lateral_torsional = DesignCode::LateralTorsional::rolled, .factors = {{"gamma_m1", 1.1}}},
        {210000, 81000, 235}, standard_section("HEA200"), demand);
    CHECK_THAT(column.value(kind, "M_cr") / kNm, printed(220.9));
    CHECK_THAT(column.value(kind, "chi_y"), printed(0.58));
    CHECK_THAT(column.value(kind, "chi_z"), printed(0.63));
    CHECK_THAT(column.value(kind, "chi_LT"), printed(0.88));
    CHECK_THAT(column.value(kind, "k_yy"), printed(1.292));
    CHECK_THAT(column.value(kind, "k_zy"), printed(0.936));
    CHECK_THAT(column.value(kind, "U_y"), printed(0.96));
    CHECK_THAT(column.value(kind, "U_z"), printed(0.79));
  }
  SECTION("New Steel Construction's digest of 2018, with its C1 of 1.77 and two figures") {
    const Diagram strong = [](double s) {
      return 60 * kNm * (s == 0.25 ? 0.77 : s == 0.75 ? 0.084 : 1 - s);
    };
    const Checked column = by_eurocode(
        rolled(465.8, 155.3, 10.5, 18.9, 10.2), 345, {4000, 1, 800 * kN, strong, line(15 * kNm, 0)},
        {.lateral_torsional = DesignCode::LateralTorsional::rolled_modified});
    const std::pair<const char*, double> results[] = {
        {"N_b_y_Rd", 3560 * kN}, {"N_b_z_Rd", 1200 * kN}, {"M_b_y_Rd", 518 * kNm},
        {"k_yy", 0.61},          {"k_yz", 0.70},          {"k_zy", 0.81},
        {"k_zz", 1.16},          {"U_y", 0.42},           {"U_z", 0.97}};
    for (const auto& [symbol, value] : results) {
      CHECK_THAT(column.value(kind, symbol), WithinRel(value, 0.02));
    }
  }
}

}  // namespace
}  // namespace corbel::testing
