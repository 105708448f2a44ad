// A boom and the controller that calms it after a knock, designed together: once with the
// controller as a child that has its own solver, and once flat. Units: m, kg, s.
#include <cmath>
#include <corbel/corbel.hpp>
#include <corbel/nested.hpp>
#include <corbel/subsystems/ode.hpp>
#include <iostream>

namespace {

struct Boom {
  corbel::Expression mass;
  corbel::Expression stiffness;
};

/// An aluminium tube, 2 m long with a wall of 2 mm, that carries 5 kg at its tip.
Boom add_boom(corbel::Model& model) {
  auto d = model.variable("diameter", {.lower = 0.01, .upper = 0.2, .start = 0.05});
  return {model.output("mass", corbel::formula("2700 * 2 * pi * 0.002") * d),
          model.output("stiffness", corbel::formula("3 * 7e10 * pi * 0.002 / 64") * pow(d, 3))};
}

/// The gains of the force u = -kp x - kd v on the tip, and what a simulated knock then costs.
corbel::Expression add_controller(corbel::Subsystem controller, const Boom& boom) {
  auto kp = controller.variable("kp", {.lower = 1, .upper = 1e5, .start = 500});
  auto kd = controller.variable("kd", {.lower = 1, .upper = 1e3, .start = 50});
  corbel::subsystems::Ode knock{.states = {{"x", 0}, {"v", 1}, {"cost", 0}},
                                .parameters = {5 + boom.mass / 4, boom.stiffness, kp, kd},
                                .duration = 2,
                                .tolerance = 1e-9};
  knock.rates = [](double /*t*/, auto x, auto p, auto rates) {
    const double u = -p[2] * x[0] - p[3] * x[1];
    rates[0] = x[1];
    rates[1] = (u - p[1] * x[0]) / p[0];
    rates[2] = 1e4 * x[0] * x[0] + 1e-3 * u * u;
  };
  return integrate(controller, knock)[2];
}

corbel::Result solve_nested() {
  corbel::Model child("Controller");
  child.minimize(
      add_controller(child, {child.parameter("mass", 1), child.parameter("stiffness", 1000)}));
  const corbel::Nested controller(child, {"mass", "stiffness"},
                                  {.method = corbel::Method::interpolation});

  corbel::Model model("Boom, with its controller nested");
  const Boom boom = add_boom(model);
  auto control = model.subsystem("control");
  model.minimize(0.1 * boom.mass +
                 control.component({boom.mass, boom.stiffness}, controller.component())[0]);

  corbel::Result result = corbel::solve(model);
  const corbel::Result gains =
      controller.solve(std::vector{result.outputs["mass"], result.outputs["stiffness"]});
  std::cout << result << '\n' << gains << '\n';
  return result;
}

corbel::Result solve_flat() {
  corbel::Model model("Boom and controller, flat");
  const Boom boom = add_boom(model);
  model.minimize(0.1 * boom.mass + add_controller(model.subsystem("control"), boom));
  corbel::Result result = corbel::solve(model);
  std::cout << result;
  return result;
}

}  // namespace

int main() {
  const corbel::Result nested = solve_nested();
  const corbel::Result flat = solve_flat();
  const bool agree = std::abs(nested.objective / flat.objective - 1) < 1e-8;
  return agree && nested.status == corbel::Status::optimal ? 0 : 1;
}
