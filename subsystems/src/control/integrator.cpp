#include "control/integrator.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <stdexcept>

namespace corbel::subsystems::detail {
namespace {

namespace odeint = boost::numeric::odeint;

/// Measures each state's error against the largest that the state has been, or is about to be.
/// Odeint's own measure needs an absolute tolerance, which would depend on the user's units.
class UnitFreeError {
 public:
  explicit UnitFreeError(double tolerance) : tolerance_(tolerance) {}

  template <class Algebra>
  double error(Algebra& /*algebra*/, const OdeState& x, const OdeState& rates,
               const OdeState& errors, double dt) const {
    peaks_.resize(x.size());
    double worst = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
      peaks_[k] = std::max(peaks_[k], std::abs(x[k]));
      const double size = peaks_[k] + std::abs(dt * rates[k]);
      if (!std::isfinite(errors[k])) {
        return std::numeric_limits<double>::max();
      }
      // A state that is still at rest has no size to go by, so it leaves rest in a short step.
      const double unsized = errors[k] == 0 ? 0 : dt / 1e-6;
      const double sized = size > 0 ? std::abs(errors[k]) / (tolerance_ * size) : unsized;
      worst = std::max(worst, dt < 1e-13 ? std::min(sized, 0.4) : sized);
    }
    return worst;
  }

 private:
  double tolerance_;
  mutable OdeState peaks_;
};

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
  odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<OdeState>, UnitFreeError> stepper{
      UnitFreeError(tolerance)};
  constexpr int most_steps = 200'000;
  // No step is so long that it is likely to miss a brief action of the control.
  constexpr double longest_step = 0.01;
  double dt = longest_step;
  double t = 0;
  for (int step = 0; t < 1; ++step) {
    if (step == most_steps || t + dt == t) {
      throw std::runtime_error(
          "the integration does not reach its end: the rates are not finite, or the equation is "
          "stiff and needs trapezoidal_steps");
    }
    dt = std::min({dt, longest_step, 1 - t});
    stepper.try_step(std::cref(system), x, t, dt);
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
