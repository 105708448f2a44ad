#include "control/integrator.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <cmath>
#include <stdexcept>

namespace corbel::subsystems::detail {
namespace {

namespace odeint = boost::numeric::odeint;

/// Solves x = known + dt/2 · f(t, x) by Newton's method, from the x given.
void solve_implicit_half(const OdeSystem& system, const Eigen::VectorXd& known, double t, double dt,
                         OdeState& x) {
  const auto n = static_cast<Eigen::Index>(x.size());
  Eigen::Map<Eigen::VectorXd> state(x.data(), n);
  OdeState rates(x.size());
  const auto residual = [&]() -> Eigen::VectorXd {
    system(x, rates, t);
    return state - known - dt / 2 * Eigen::Map<Eigen::VectorXd>(rates.data(), n);
  };
  Eigen::MatrixXd jacobian(n, n);
  for (int iteration = 0; iteration < 50; ++iteration) {
    const Eigen::VectorXd here = residual();
    const Eigen::ArrayXd sizes = state.array().abs() + known.array().abs();
    for (Eigen::Index k = 0; k < n; ++k) {
      const double value = x[k];
      const double step = 1e-8 * (sizes[k] > 0 ? sizes[k] : 1);
      x[k] += step;
      jacobian.col(k) = (residual() - here) / step;
      x[k] = value;
    }
    const Eigen::VectorXd change = jacobian.partialPivLu().solve(here);
    state -= change;
    if ((change.array().abs() <= 1e-10 * sizes + 1e-15 * sizes.maxCoeff()).all()) {
      return;
    }
  }
  throw std::runtime_error("a trapezoidal step does not converge; more steps may help");
}

}  // namespace

void integrate_adaptively(const OdeSystem& system, OdeState& x, double tolerance) {
  // The absolute tolerance only gets states away from 0, so it is far below the others' sizes.
  const double largest = Eigen::VectorXd::Map(x.data(), x.size()).lpNorm<Eigen::Infinity>();
  auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<OdeState>>(
      1e-9 * tolerance * (largest > 0 ? largest : 1), tolerance);
  constexpr int most_steps = 200'000;
  // No step is so long that it is likely to miss a brief action of the control.
  constexpr double longest_step = 0.01;
  constexpr double shortest_step = 1e-14;
  double dt = longest_step;
  double t = 0;
  for (int step = 0; t < 1; ++step) {
    if (step == most_steps) {
      throw std::runtime_error(
          "the integration does not reach its end: the rates are not finite, or the equation is "
          "stiff and needs trapezoidal_steps");
    }
    dt = std::min({dt, longest_step, 1 - t});
    if (dt > shortest_step) {
      stepper.try_step(std::cref(system), x, t, dt);
    } else {
      // The rates jump here, as at a switch of the control: step across, and start afresh.
      dt = std::min(shortest_step, 1 - t);
      odeint::runge_kutta_dopri5<OdeState>().do_step(std::cref(system), x, t, dt);
      stepper.reset();
      t += dt;
      dt = 10 * shortest_step;
    }
  }
}

void integrate_trapezoidally(const OdeSystem& system, OdeState& x, int steps) {
  const double dt = 1.0 / steps;
  const auto n = static_cast<Eigen::Index>(x.size());
  OdeState rates(x.size());
  for (int step = 0; step < steps; ++step) {
    system(x, rates, step * dt);
    const Eigen::VectorXd known = Eigen::Map<Eigen::VectorXd>(x.data(), n) +
                                  dt / 2 * Eigen::Map<Eigen::VectorXd>(rates.data(), n);
    solve_implicit_half(system, known, (step + 1) * dt, dt, x);
  }
}

}  // namespace corbel::subsystems::detail
