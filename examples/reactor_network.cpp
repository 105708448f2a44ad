// The most C from A -> B -> C, when side reactions take A and C and the temperature may not pass
// 823 K (Nguyen Van Tuan 1973, with its 50 trapezoidal steps).
#include <cmath>
#include <corbel/corbel.hpp>
#include <corbel/subsystems/ode.hpp>
#include <iostream>

int main() {
  corbel::Model model("Five reactions");
  auto inlet = model.variable("inlet", {.lower = 0, .upper = 823, .start = 750});
  auto decay = model.variable("decay", {.lower = 0, .start = 0.05});

  corbel::subsystems::Ode reactor{.states = {{"A", 1}, {"B", 0}, {"C", 0}},
                                  .parameters = {inlet, decay},
                                  .duration = 0.5,
                                  .trapezoidal_steps = 50};
  reactor.rates = [](double t, auto x, auto p, auto rates) {
    const double T = p[0] * std::exp(-p[1] * t);
    const auto k = [&](double at_658, double energy) {
      return at_658 * std::exp(-energy / 1.9865 * (1 / T - 1 / 658.0));
    };
    rates[0] = -(k(1.02, 16000) + k(0.93, 14000) + k(0.386, 15000)) * x[0];
    rates[1] = k(1.02, 16000) * x[0] - k(3.28, 10000) * x[1];
    rates[2] = k(3.28, 10000) * x[1] - k(0.084, 15000) * x[2];
  };
  model.maximize(integrate(model.subsystem("reactor"), reactor)[2]);

  const corbel::Result result = corbel::solve(model);
  std::cout << result;
  return result.status == corbel::Status::optimal ? 0 : 1;
}
