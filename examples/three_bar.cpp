// The three-bar truss of three_bar.toml, with ready-made tubes, by KS decomposition.
// Units: m, N, Pa.
#include <corbel/corbel.hpp>
#include <corbel/subsystems/sections.hpp>
#include <iostream>
#include <numbers>

int main() {
  using std::numbers::sqrt3;
  corbel::Model model("Three-bar truss with tubular members");

  // One entry for each load case.
  auto P1 = model.parameter("P1", std::vector{2e5, 0.0});
  auto P2 = model.parameter("P2", std::vector{2e5, 3e5});

  const corbel::Range area{.lower = 1e-6, .upper = 0.1, .start = 1e-3};
  auto A1 = model.variable("A1", area);
  auto A2 = model.variable("A2", area);
  model.minimize(2 * 4 * A1 + 2 * A2);

  auto across = P1 / (sqrt3 * A1);
  auto along = P2 / (A1 + 4 * A2);
  auto outer = model.output("outer_stress", corbel::concat({across - along, -across - along}));
  auto middle = model.output("middle_stress", -4 * along);
  model.require("stress", -1e9 <= corbel::concat({outer, middle}) <= 1e9);

  const corbel::subsystems::Hollow steel{.modulus = 2.2e11,
                                         .size = {.lower = 1e-3, .upper = 1, .start = 0.1},
                                         .wall_min = 1e-3,
                                         .wall_max = 1};
  corbel::subsystems::tube(model.subsystem("outer"), {A1, 4, outer}, steel);
  corbel::subsystems::tube(model.subsystem("middle"), {A2, 2, middle}, steel);

  const corbel::Result result = corbel::solve(
      model, {.method = corbel::Method::ks, .observer = corbel::iteration_table(std::cout)});
  std::cout << '\n' << result;
  return result.status == corbel::Status::optimal ? 0 : 1;
}
