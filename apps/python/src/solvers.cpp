#include <sstream>

#include "call.hpp"
#include "corbel/check.hpp"
#include "corbel/nested.hpp"
#include "corbel/output.hpp"
#include "corbel/solve.hpp"
#include "corbel/subsystems/truss_results.hpp"

namespace corbel::python {
namespace {

/// `observer`, unless None, gets each iteration's fields and its text in the iteration table.
std::pair<Result, nb::object> solve_for_python(const Model& model, Options options,
                                               nb::handle observer, nb::handle checkpoint,
                                               nb::handle should_stop) {
  if (auto obstacles = subsystems::truss_inventory(model).obstacles; !obstacles.empty()) {
    throw InputError(std::move(obstacles));
  }
  Call call(should_stop);
  options.should_stop = [&] { return call.should_stop(); };
  std::ostringstream text;
  const auto print = iteration_table(text);
  if (!observer.is_none()) {
    options.observer = [&](const Iteration& iteration) {
      text.str("");
      print(iteration);
      call.call_back([&] { observer(to_dict(iteration), text.str()); });
    };
  }
  if (!checkpoint.is_none()) {
    options.checkpoint = [&](const Values& design) {
      call.call_back([&] { checkpoint(Values(design)); });
    };
  }
  Result result;
  nb::object error = call.run([&] { result = solve(model, options); });
  return {std::move(result), std::move(error)};
}

std::pair<Analysis, nb::object> analyze_for_python(const Model& model, const Options& options) {
  Analysis analysis;
  nb::object error = Call(nb::none()).run([&] { analysis = analyze(model, options); });
  return {std::move(analysis), std::move(error)};
}

std::pair<nb::dict, nb::object> check_for_python(const Model& model, const Options& options) {
  Findings findings;
  nb::object error = Call(nb::none()).run([&] { findings = check(model, options); });
  std::ostringstream summary;
  std::ostringstream dot;
  summary << findings;
  write_dot(dot, findings);

  nb::dict fields;
  fields["passed"] = findings.passed();
  fields["problems"] = findings.problems;
  fields["loops"] = findings.loops;
  fields["unused_variables"] = findings.unused_variables;
  fields["constant_constraints"] = findings.constant_constraints;
  fields["summary"] = to_text(summary.str());
  fields["dot"] = to_text(dot.str());
  return {std::move(fields), std::move(error)};
}

}  // namespace

void bind_solvers(nb::module_& module) {
  module
      .def("solve", solve_for_python, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
           nb::arg().none())
      .def("analyze", analyze_for_python)
      .def("check", check_for_python);
  nb::class_<Nested>(module, "Nested")
      .def(nb::init<Model, std::vector<std::string>, Options>())
      .def("add_to",
           [](const Nested& self, Subsystem& parent, const Expression& inputs,
              const Location& where) {
             return parent.component({inputs}, self.component(), where)[0];
           })
      .def("solve", [](const Nested& self, const ArrayIn& values) {
        Result result;
        nb::object error =
            Call(nb::none()).run([&, fed = to_vector(values)] { result = self.solve(fed); });
        return std::pair(std::move(result), std::move(error));
      });
}

}  // namespace corbel::python
