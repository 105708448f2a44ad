#include "corbel/subsystems/ode.hpp"

#include <cmath>

#include "corbel/corbel.hpp"
#include "model/instance.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;
using subsystems::Ode;

namespace {

Range fixed_at(double value) { return {value, value, value}; }

/// The first 1973 reactor, at the temperature a1 exp(-a2 t) + a3.
Model series_reactor(const Range& a1, const Range& a2, const Range& a3) {
  Model model;
  Ode ode{
      .states = {{"A", 0.95}, {"B", 0.05}},
      .parameters = {model.variable("a1", a1), model.variable("a2", a2), model.variable("a3", a3)},
      .duration = 10};
  ode.rates = [](double t, std::span<const double> x, std::span<const double> a,
                 std::span<double> rates) {
    const double RT = 2 * (a[0] * std::exp(-a[1] * t) + a[2]);
    rates[0] = -0.535e11 * std::exp(-18000 / RT) * x[0];
    rates[1] = -rates[0] - 0.461e18 * std::exp(-30000 / RT) * x[1];
  };
  model.maximize(integrate(model, ode)[1]);
  return model;
}

/// The second, at a1 exp(-a2 t).
Model five_reactions(double a1, double a2, int trapezoidal_steps) {
  Model model;
  Ode ode{.states = {{"A", 1}, {"B", 0}, {"C", 0}},
          .parameters = {model.variable("a1", {0, 823, a1}),
                         model.variable("a2", {.lower = 0, .start = a2})},
          .duration = 0.5,
          .trapezoidal_steps = trapezoidal_steps};
  ode.rates = [](double t, std::span<const double> x, std::span<const double> a,
                 std::span<double> rates) {
    const double coldness = (std::exp(a[1] * t) / a[0] - 1 / 658.0) / 1.9865;
    const double to_b = 1.02 * std::exp(-16000 * coldness) * x[0];
    const double to_c = 3.28 * std::exp(-10000 * coldness) * x[1];
    const double slow = std::exp(-15000 * coldness);
    rates[0] = -to_b - (0.93 * std::exp(-14000 * coldness) + 0.386 * slow) * x[0];
    rates[1] = to_b - to_c;
    rates[2] = to_c - 0.084 * slow * x[2];
  };
  model.maximize(integrate(model, ode)[2]);
  return model;
}

}  // namespace

TEST_CASE("the reactor of two reactions, from the thesis's starts") {
  const Options options{.method = Method::interpolation};
  const Result constant = solve(series_reactor({.start = 330}, fixed_at(0), fixed_at(0)), options);
  CHECK(constant.status == Status::optimal);
  CHECK_THAT(constant.objective, WithinAbs(0.6738104, 5e-8));
  CHECK_THAT(constant.variables["a1"], WithinAbs(339.7957, 1e-4));

  const Result falling = solve(series_reactor({.start = 330}, {.start = 0}, fixed_at(0)), options);
  CHECK(falling.status == Status::optimal);
  CHECK_THAT(falling.objective, WithinAbs(0.6784196, 1e-7));
  CHECK_THAT(falling.variables["a1"], WithinAbs(345.0935, 1e-4));
  CHECK_THAT(falling.variables["a2"], WithinAbs(3.24199e-3, 5e-8));
}

TEST_CASE("with an offset, interpolation gets past where the thesis stalls") {
  const Result result = solve(series_reactor({.start = 330}, {.start = 0}, {.start = 20}),
                              {.method = Method::interpolation});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinAbs(0.679923, 1e-6));
  CHECK_THAT(result.variables["a1"], WithinAbs(15.40, 0.01));
  CHECK_THAT(result.variables["a2"], WithinAbs(0.589, 0.001));
  CHECK_THAT(result.variables["a3"], WithinAbs(336.82, 0.01));
}

TEST_CASE("the reactor of five reactions") {
  CHECK_THAT(analyze(five_reactions(823, 0.392697238, 50)).objective,
             WithinAbs(0.425523941323, 1e-12));

  const Options options{.method = GENERATE(Method::interpolation, Method::automatic)};
  for (const Model& model : {five_reactions(750, 0.05, 50), five_reactions(800, 0.5, 50)}) {
    const Result result = solve(model, options);
    CHECK(result.status == Status::optimal);
    CHECK_THAT(result.objective, WithinAbs(0.42552403, 5e-9));
    CHECK(result.variables["a1"] == 823);
    CHECK_THAT(result.variables["a2"], WithinAbs(0.392237, 5e-6));
  }
  CHECK_THAT(solve(five_reactions(750, 0.05, 0), options).objective, WithinAbs(0.425321, 5e-7));
}

TEST_CASE("derivatives by the start, the duration and a parameter, in any units") {
  const double second = GENERATE(1e-6, 1.0, 1e6);
  const double rate = GENERATE(0.0, 1e-22, 0.5) / second;
  CAPTURE(second, rate);
  Model model;
  Ode ode{.states = {{"x", model.variable("start", {.start = 3})}},
          .parameters = {model.variable("rate", {.start = rate})},
          .duration = model.variable("duration", {.start = 2 * second})};
  ode.rates = [](double, std::span<const double> x, std::span<const double> p,
                 std::span<double> rates) { rates[0] = p[0] * x[0]; };
  model.minimize(integrate(model, ode)[0]);
  const auto instance = detail::instantiate(model, {}, detail::Jacobians::formed);
  detail::Point point{.x = instance->layout().start};
  REQUIRE_FALSE(instance->evaluate(point));
  REQUIRE_FALSE(instance->differentiate(point));
  const double end = 3 * std::exp(2 * second * rate);
  CHECK_THAT(point.objective, WithinRel(end, 1e-10));
  CHECK_THAT(point.gradient[0], WithinRel(end / 3, 1e-7));
  CHECK_THAT(point.gradient[1], WithinRel(end * 2 * second, 1e-6));
  CHECK_THAT(point.gradient[2] * second, WithinAbs(end * rate * second, 1e-7));
}

TEST_CASE("a control that switches on, and equations that cannot be integrated") {
  const auto end_of = [](const std::function<double(double, double)>& rate, int steps = 0) {
    Model model;
    subsystems::integrate(
        model, {.states = {{"x", 0}},
                .rates = [rate](double t, std::span<const double> x, std::span<const double>,
                                std::span<double> rates) { rates[0] = rate(t, x[0]); },
                .trapezoidal_steps = steps});
    return analyze(model);
  };
  CHECK_THAT(end_of([](double t, double) { return t > 0.333 ? 1 : 0; }).outputs["x"],
             WithinAbs(0.667, 1e-9));

  const auto stiff = [](double t, double x) { return 1e9 * (t - x); };
  CHECK_THAT(end_of(stiff).message, contains("trapezoidal_steps"));
  CHECK_THAT(end_of(stiff, 10).outputs["x"], WithinAbs(1, 1e-8));
  CHECK_THROWS_WITH(integrate(Model(), Ode()), contains("needs states"));
}
