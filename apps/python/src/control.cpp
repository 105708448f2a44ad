#include <algorithm>

#include "call.hpp"
#include "corbel/subsystems/ode.hpp"
#include "corbel/subsystems/terminal_control.hpp"
#include "fields.hpp"

namespace corbel::python {
namespace {

subsystems::TerminalControl read_control(nb::handle given) {
  subsystems::TerminalControl problem;
  Fields{given}("A", problem.A)("b", problem.b)("duration", problem.duration);
  Fields{given}("Q", problem.Q)("c", problem.c)("H", problem.H)("g", problem.g);
  Fields{given}("G", problem.G)("gamma", problem.gamma)("lower", problem.lower)("upper",
                                                                                problem.upper);
  return problem;
}

nb::dict solve_control(nb::handle given, double epsilon) {
  const subsystems::TerminalControl problem = read_control(given);
  subsystems::OptimalControl best;
  Call(nb::none()).run([&] { best = solve(problem, epsilon); });
  std::vector<double> ends;
  std::vector<double> values;
  for (const auto& [end, value] : best.control) {
    ends.push_back(end);
    values.push_back(value);
  }
  nb::dict fields;
  fields["status"] = to_string(best.status);
  fields["cost"] = best.cost;
  fields["suboptimality"] = best.suboptimality;
  fields["initial_state"] = to_array(best.initial_state);
  fields["final_state"] = to_array(best.final_state);
  fields["ends"] = to_array(ends);
  fields["control"] = to_array(values);
  fields["multipliers"] = to_array(best.multipliers);
  return fields;
}

/// `rates` is called as a component's function is, and the Python model owns it.
std::vector<Expression> declare_ode(const Subsystem& subsystem,
                                    const std::vector<std::pair<std::string, Expression>>& states,
                                    std::vector<Expression> parameters, const Expression& duration,
                                    nb::handle rates, double tolerance, int trapezoidal_steps,
                                    const Location& where) {
  subsystems::Ode ode{.parameters = std::move(parameters),
                      .duration = duration,
                      .tolerance = tolerance,
                      .trapezoidal_steps = trapezoidal_steps};
  for (const auto& [name, start] : states) {
    ode.states.push_back({name, start});
  }
  ode.rates = [rates](double t, std::span<const double> x, std::span<const double> p,
                      std::span<double> result) {
    Call::call_component(
        [&] { store_returned(rates(result.size(), t, to_array(x), to_array(p)), result); });
  };
  return integrate(subsystem, ode, where);
}

}  // namespace

void bind_control(nb::module_& module) {
  module.def("solve_control", solve_control)
      .def("terminal_control",
           [](const Subsystem& subsystem, nb::handle problem, const Expression& A,
              const Expression& b, const Location& where) {
             return terminal_control(subsystem, read_control(problem), A, b, where);
           })
      .def("integrate", declare_ode);
}

}  // namespace corbel::python
