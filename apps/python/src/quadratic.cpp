#include "corbel/quadratic.hpp"

#include <nanobind/stl/tuple.h>

#include "call.hpp"
#include "fields.hpp"

namespace corbel::python {
namespace {

using Triplets = std::vector<std::tuple<std::size_t, std::size_t, double>>;

std::vector<QuadraticProgram::Entry> read_entries(nb::handle given, const char* name) {
  Triplets triplets;
  Fields{given}(name, triplets);
  std::vector<QuadraticProgram::Entry> entries;
  entries.reserve(triplets.size());
  for (const auto& [row, column, value] : triplets) {
    entries.push_back({row, column, value});
  }
  return entries;
}

std::pair<nb::dict, nb::object> solve_quadratic(nb::handle given, nb::handle should_stop) {
  QuadraticProgram program{.hessian = read_entries(given, "hessian"),
                           .matrix = read_entries(given, "matrix")};
  Fields{given}("cost", program.cost)("lower", program.lower)("upper", program.upper);
  Fields{given}("row_lower", program.row_lower)("row_upper", program.row_upper);
  Call call(should_stop);
  QuadraticOptions options{.should_stop = [&] { return call.should_stop(); }};
  Fields{given}("epsilon", options.epsilon)("max_steps", options.max_steps)("start", options.start);
  Fields{given}("constraint_support", options.support.constraints)("objective_support",
                                                                   options.support.objective);
  QuadraticResult result;
  nb::object error = call.run([&] { result = solve(program, options); });

  nb::dict fields;
  fields["status"] = to_string(result.status);
  fields["message"] = to_text(result.message);
  fields["x"] = to_array(result.x);
  fields["objective"] = result.objective;
  fields["suboptimality"] = result.suboptimality;
  fields["multipliers"] = to_array(result.multipliers);
  fields["conflict"] = result.conflict;
  fields["steps"] = result.steps;
  fields["_support"] = std::pair(result.support.constraints, result.support.objective);
  return {std::move(fields), std::move(error)};
}

}  // namespace

void bind_quadratic(nb::module_& module) {
  module.def("solve_quadratic", solve_quadratic, nb::arg(), nb::arg().none());
}

}  // namespace corbel::python
