// The problems and answers of MacNeal and Harder (1985), and closed forms from Timoshenko.

#include <numbers>

#include "shells/meshes.hpp"

namespace corbel::testing {
namespace {

constexpr double pi = std::numbers::pi;

TEST_CASE("a distorted patch takes a constant strain and a constant curvature exactly") {
  const bool triangles = GENERATE(false, true);
  const Sheet patch{3, 3,
                    [](double u, double v) -> Position {
                      const double bump = 16 * u * (1 - u) * v * (1 - v);
                      return {0.24 * u + 0.03 * bump * v, 0.12 * v - 0.02 * bump * u * u, 0};
                    },
                    triangles};
  const auto field = [&](int i, int j) {
    const auto [x, y, z] = patch.at(i / 3.0, j / 3.0);
    return std::array{x + y / 2, y + x / 2,  (x * x + x * y + y * y) / 2,
                      y + x / 2, -x - y / 2, 0.0};
  };
  const std::string edges = patch.each([&](int i, int j) {
    std::string cards;
    for (int k = 0; k < 6 && (i % 3 == 0 || j % 3 == 0); ++k) {
      cards += fmt::format("SPC,1,{},{},{:.12f}\n", patch.grid(i, j), k + 1, field(i, j)[k]);
    }
    return cards;
  });
  const Position inner =
      move_of(patch.cards() + plain_shell(0.001, 1e6, 0.25) + edges + force_at(1, 1, 0, 0),
              patch.grid(1, 2));
  for (int k = 0; k < 3; ++k) {
    CHECK_THAT(inner[k], WithinRel(field(1, 2)[k], 1e-7));
  }
}

std::string clamped_with_tip_force(const Sheet& beam, double y, double z) {
  return beam.cards() + beam.hold("123456", [](int i, int) { return i == 0; }) +
         beam.each([&](int i, int j) {
           const double share = (j % beam.rows == 0 ? 0.5 : 1) / beam.rows;
           return i == beam.columns ? force_at(beam.grid(i, j), 0, share * y, share * z) : "";
         });
}

TEST_CASE("the straight cantilever does not lock, in its plane or out of it") {
  const auto beam = [](double slant) {
    return Sheet{6, 1, [=](double u, double v) -> Position {
                   return {6 * u + (u > 0 && u < 1 ? slant * (v - 0.5) * std::cos(6 * pi * u) : 0),
                           0.2 * v, 0};
                 }};
  };
  const std::string section = plain_shell(0.1, 1e7, 0.3);
  CHECK_THAT(move_of(clamped_with_tip_force(beam(0), 1, 0) + section, 7)[1],
             WithinRel(0.1081, 0.01));
  for (const double slant : {0.0, 0.2}) {
    CHECK_THAT(move_of(clamped_with_tip_force(beam(slant), 0, 1) + section, 7)[2],
               WithinRel(0.4321, 0.03));
  }
}

TEST_CASE("the twisted beam of warped elements bends as it should, thick or thin") {
  const Sheet beam{12, 2, [](double u, double v) -> Position {
                     return {12 * u, 1.1 * (v - 0.5) * std::cos(pi * u / 2),
                             1.1 * (v - 0.5) * std::sin(pi * u / 2)};
                   }};
  const auto tip = [&](double thickness, int axis) {
    return move_of(clamped_with_tip_force(beam, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0) +
                       plain_shell(thickness, 29e6, 0.22),
                   beam.grid(12, 1))[axis];
  };
  CHECK_THAT(tip(0.32, 2), WithinRel(0.005424, 0.02));
  CHECK_THAT(tip(0.32, 1), WithinRel(0.001754, 0.02));
  // Belytschko, Wong and Stolarski (1989).
  CHECK_THAT(tip(0.0032, 2), WithinRel(5256, 0.03));
  CHECK_THAT(tip(0.0032, 1), WithinRel(1294, 0.03));
}

TEST_CASE("the Scordelis-Lo roof sags by 0.3024") {
  const Sheet roof{16, 16,
                   [](double u, double v) -> Position {
                     return {25 * u, 25 * std::sin(v * pi / 4.5), 25 * std::cos(v * pi / 4.5)};
                   },
                   GENERATE(false, true)};
  const std::string supports = roof.hold("23", [](int i, int) { return i == 16; }) +
                               roof.hold("156", [](int i, int) { return i == 0; }) +
                               roof.hold("246", [](int, int j) { return j == 0; });
  CHECK_THAT(move_of(roof.cards() + supports + plain_shell(0.25, 4.32e8, 0, 360) +
                         "GRAV,1,,1.,0.,0.,-1.\n",
                     roof.grid(0, 16))[2],
             WithinRel(-0.3024, roof.triangles ? 0.06 : 0.02));
}

TEST_CASE("the pinched hemisphere yields by 0.094") {
  const Sheet dome{12, 12, [](double u, double v) -> Position {
                     const double radius = 10 * std::cos(0.4 * pi * v);
                     return {radius * std::cos(pi * u / 2), radius * std::sin(pi * u / 2),
                             10 * std::sin(0.4 * pi * v)};
                   }};
  const std::string supports = dome.hold("246", [](int i, int) { return i == 0; }) +
                               dome.hold("156", [](int i, int) { return i == 12; }) +
                               "SPC1,1,3,7\n";
  CHECK_THAT(move_of(dome.cards() + supports + plain_shell(0.04, 6.825e7, 0.3) +
                         force_at(1, 1, 0, 0) + force_at(13, 0, -1, 0),
                     1)[0],
             WithinRel(0.094, 0.04));
}

TEST_CASE("a simply supported plate bends, vibrates and buckles as in the closed forms") {
  const double thickness = GENERATE(1e-2, 1e-4);
  const Sheet plate{16, 16,
                    [](double u, double v) -> Position {
                      return {u, v, 0};
                    },
                    GENERATE(false, true)};
  const double rigidity = 1e9 * std::pow(thickness, 3) / (12 * 0.91);
  const std::string held =
      plate.cards() + plain_shell(thickness, 1e9, 0.3, 10) +
      plate.hold("3", [](int i, int j) { return i % 16 == 0 || j % 16 == 0; }) +
      plate.hold("1", [](int i, int) { return i == 0; }) + "SPC1,1,2,1\n";
  CHECK_THAT(move_of(held + "PLOAD2,1,1.,1,THRU,9999\n", plate.grid(8, 8))[2],
             WithinRel(0.004062 / rigidity, 0.02));
  CHECK_THAT(first_mode(in_modes + held),
             WithinRel(pi * std::sqrt(rigidity / (10 * thickness)), 0.02));
  const std::string push = plate.each([&](int i, int j) {
    return i == 16 ? force_at(plate.grid(i, j), (j % 16 == 0 ? -0.5 : -1) / 16, 0, 0) : "";
  });
  const double factor = first_mode(in_buckling + held + push);
  CHECK_THAT(factor, WithinRel(4 * pi * pi * rigidity, 0.02));
}

}  // namespace
}  // namespace corbel::testing
