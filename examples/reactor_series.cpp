// The temperature profile that gives the most B from the reactions A -> B -> C in ten minutes
// (Nguyen Van Tuan 1973). Units: min, K, cal/mol.
#include <cmath>
#include <corbel/corbel.hpp>
#include <corbel/subsystems/ode.hpp>
#include <iostream>

int main() {
  corbel::Model model("Two reactions in series");
  auto excess = model.variable("excess", {.lower = 0, .upper = 60, .start = 10});
  auto decay = model.variable("decay", {.lower = 0, .upper = 5, .start = 0.2});
  auto base = model.variable("base", {.lower = 300, .upper = 360, .start = 330});

  corbel::subsystems::Ode reactor{
      .states = {{"A", 0.95}, {"B", 0.05}}, .parameters = {excess, decay, base}, .duration = 10};
  reactor.rates = [](double t, auto x, auto p, auto rates) {
    const double T = p[0] * std::exp(-p[1] * t) + p[2];
    const double k1 = 0.535e11 * std::exp(-18000 / (2 * T));
    const double k2 = 0.461e18 * std::exp(-30000 / (2 * T));
    rates[0] = -k1 * x[0];
    rates[1] = k1 * x[0] - k2 * x[1];
  };
  model.maximize(integrate(model.subsystem("reactor"), reactor)[1]);

  const corbel::Result result = corbel::solve(model, {.method = corbel::Method::interpolation});
  std::cout << result;
  return result.status == corbel::Status::optimal ? 0 : 1;
}
