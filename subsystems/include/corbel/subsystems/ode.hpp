#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "corbel/model.hpp"

namespace corbel::subsystems {

/// dx/dt = f(t, x, p) from t = 0. The parameters p shape the control, and may be design variables.
struct Ode {
  struct State {
    std::string name{};
    Expression start = 0.0;
  };

  std::vector<State> states{};
  /// Single numbers.
  std::vector<Expression> parameters{};
  Expression duration = 1.0;
  /// Writes f. Several threads may call it at once.
  std::function<void(double t, std::span<const double> x, std::span<const double> p,
                     std::span<double> rates)>
      rates{};

  /// The error allowed in a step, relative to each state.
  double tolerance = 1e-11;
  /// If not 0: that many equal steps of the implicit trapezoidal rule, which suits stiff systems,
  /// in place of the adaptive Dormand-Prince method.
  int trapezoidal_steps = 0;
};

/// Gives `subsystem` an output for each state, its value at the end, and returns them.
/// Throws InputError if the equation is incomplete.
std::vector<Expression> integrate(Subsystem subsystem, const Ode& ode,
                                  const Location& where = Location::here());

}  // namespace corbel::subsystems
