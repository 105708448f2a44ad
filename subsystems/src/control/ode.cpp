#include "corbel/subsystems/ode.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "control/integrator.hpp"

namespace corbel::subsystems {
namespace {

/// The starts of the states, then the duration, then the parameters.
using OdeInputs = std::vector<double>;

/// The final states for each set of inputs, one after another. They are integrated side by side,
/// in time scaled to [0, 1], so that the choice of steps adds no noise to their differences.
std::vector<double> final_states(const Ode& ode, const std::vector<OdeInputs>& sets) {
  const std::size_t n = ode.states.size();
  detail::OdeState x;
  for (const OdeInputs& inputs : sets) {
    if (inputs.size() != n + 1 + ode.parameters.size()) {
      throw std::runtime_error("each start and parameter, and the duration, must be one number");
    }
    x.insert(x.end(), inputs.begin(), inputs.begin() + n);
  }
  const auto system = [&](const detail::OdeState& states, detail::OdeState& rates, double t) {
    for (std::size_t k = 0; k < sets.size(); ++k) {
      const double duration = sets[k][n];
      const std::span<double> own = std::span(rates).subspan(k * n, n);
      std::fill(own.begin(), own.end(), 0);
      ode.rates(t * duration, std::span(states).subspan(k * n, n),
                std::span(sets[k]).subspan(n + 1), own);
      std::for_each(own.begin(), own.end(), [&](double& rate) { rate *= duration; });
    }
  };
  if (ode.trapezoidal_steps > 0) {
    detail::integrate_trapezoidally(system, x, ode.trapezoidal_steps);
  } else {
    detail::integrate_adaptively(system, x, ode.tolerance);
  }
  return x;
}

/// Central differences along one input. The increment is relative, and grows where the input is
/// so near 0 that rounding would swallow its effect.
std::vector<double> final_slopes(const Ode& ode, const OdeInputs& inputs, std::size_t along) {
  constexpr double relative_step = 1e-6;
  const std::size_t n = ode.states.size();
  const double size = std::abs(inputs[along]);
  const bool is_zero = size < 1e-15;
  const double widest = is_zero ? 1e-3 : std::max(1e-3 * size, 1e-8);
  std::vector<double> slopes(n);
  for (double step = is_zero ? 1e-12 : relative_step * size;; step *= 100) {
    std::vector<OdeInputs> sets{inputs, inputs};
    sets[0][along] -= step;
    sets[1][along] += step;
    const std::vector<double> ends = final_states(ode, sets);
    bool stands_out = step >= widest;
    for (std::size_t k = 0; k < n; ++k) {
      const double change = ends[n + k] - ends[k];
      slopes[k] = change / (sets[1][along] - sets[0][along]);
      stands_out = stands_out || std::abs(change) > 0.1 * relative_step * std::abs(ends[k]);
    }
    if (stands_out) {
      return slopes;
    }
  }
}

}  // namespace

std::vector<Expression> integrate(Subsystem subsystem, const Ode& ode, const Location& where) {
  if (ode.states.empty() || !ode.rates || !(ode.tolerance > 0) || ode.trapezoidal_steps < 0) {
    throw InputError(where,
                     "an Ode needs states, rates, a tolerance above 0 and trapezoidal_steps of 0 "
                     "or more");
  }
  Component component;
  std::vector<Expression> inputs;
  for (const Ode::State& state : ode.states) {
    component.outputs.push_back({state.name});
    inputs.push_back(state.start);
  }
  inputs.push_back(ode.duration);
  inputs.insert(inputs.end(), ode.parameters.begin(), ode.parameters.end());

  component.values = [ode](Component::Inputs given, std::span<double> ends) {
    std::copy_n(final_states(ode, {{given.begin(), given.end()}}).begin(), ends.size(),
                ends.begin());
  };
  component.jacobian = [ode](Component::Inputs given, std::span<double> jacobian) {
    for (std::size_t input = 0; input < given.size(); ++input) {
      const std::vector<double> slopes = final_slopes(ode, {given.begin(), given.end()}, input);
      for (std::size_t k = 0; k < slopes.size(); ++k) {
        jacobian[k * given.size() + input] = slopes[k];
      }
    }
  };
  return subsystem.component(inputs, component, where);
}

}  // namespace corbel::subsystems
