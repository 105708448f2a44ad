// The lightest steel tube that carries 100 kN over 2 m.
#include <corbel/corbel.hpp>
#include <iostream>
#include <numbers>

int main() {
  using std::numbers::pi;
  const double load = 1e5, L = 2, E = 2.1e11;

  corbel::Model model;
  auto area = model.variable("area", {.lower = 1e-6, .upper = 0.1, .start = 1e-3});
  model.minimize(7850 * L * area);

  auto tube = model.subsystem("tube");
  auto d = tube.variable("d", {.lower = 1e-3, .upper = 1, .start = 0.1});
  tube.require("buckling", load / area <= pi * pi * E * d * d / (8 * L * L));
  tube.require("wall", area / (pi * d) >= 2e-3);

  const corbel::Result result = corbel::solve(model);
  std::cout << result;
  return result.status == corbel::Status::optimal ? 0 : 1;
}
