#include <nanobind/stl/map.h>

#include <sstream>

#include "bindings.hpp"
#include "corbel/files.hpp"
#include "corbel/output.hpp"

namespace corbel::python {

nb::dict to_dict(const Iteration& iteration) {
  nb::dict fields;
  fields["number"] = iteration.number;
  fields["method"] = to_string(iteration.method);
  fields["analyses"] = iteration.analyses;
  fields["objective"] = iteration.objective;
  fields["max_violation"] = iteration.max_violation;
  fields["kkt_residual"] = iteration.kkt_residual;
  fields["step"] = iteration.step;
  fields["inner_steps"] = iteration.inner_steps;
  fields["subproblem_solver"] = iteration.subproblem_solver;
  return fields;
}

namespace {

/// `numbers` under the paths of `named`, or nothing if the solve ended before it had them.
Values beside(Values named, const std::vector<double>& numbers) {
  if (numbers.size() != named.size()) {
    return {};
  }
  std::copy(numbers.begin(), numbers.end(), named.numbers().begin());
  return named;
}

nb::dict analysis_fields(const Analysis& analysis) {
  nb::dict fields;
  fields["title"] = to_text(analysis.title);
  fields["objective"] = analysis.objective;
  fields["max_violation"] = analysis.max_violation;
  fields["variables"] = Values(analysis.variables);
  fields["lower"] = beside(analysis.variables, analysis.lower);
  fields["upper"] = beside(analysis.variables, analysis.upper);
  fields["outputs"] = Values(analysis.outputs);
  fields["constraints"] = Values(analysis.constraints);
  fields["utilisation"] = beside(analysis.constraints, analysis.utilisation);
  fields["sizes"] = beside(analysis.constraints, analysis.sizes);
  fields["message"] = to_text(analysis.message);
  fields["notes"] = to_list(analysis.notes);
  fields["units"] = analysis.units;
  fields["objective_unit"] = analysis.objective_unit;
  return fields;
}

nb::dict result_fields(const Result& result) {
  nb::list history;
  for (const Iteration& iteration : result.history) {
    history.append(to_dict(iteration));
  }
  nb::dict fields = analysis_fields(result);
  fields["status"] = to_string(result.status);
  fields["method"] = to_string(result.method);
  fields["kkt_residual"] = result.kkt_residual;
  if (const auto& split = result.decomposition) {
    fields["decomposition"] =
        nb::make_tuple(split->children, split->priced_children, split->root_variables);
  }
  fields["multipliers"] = beside(result.constraints, result.multipliers);
  fields["sensitivities"] = Values(result.sensitivities);
  fields["conflict"] = result.conflict;
  fields["iterations"] = result.iterations;
  fields["analyses"] = result.analyses;
  fields["component_runs"] = result.component_runs;
  fields["noise"] = result.noise;
  fields["seconds"] = result.seconds;
  fields["history"] = history;
  nb::list optima;
  for (const LocalOptimum& optimum : result.optima) {
    optima.append(nb::make_tuple(optimum.objective, optimum.count, Values(optimum.variables)));
  }
  fields["optima"] = optima;
  if (const auto& stock = result.stock) {
    nb::dict choices;
    for (const auto& [path, choice] : stock->choices) {
      choices[to_text(path)] = to_text(choice);
    }
    fields["stock"] = nb::make_tuple(stock->mass, stock->continuous_objective, stock->excess,
                                     stock->analyses, stock->is_exhaustive, choices);
  }
  return fields;
}

template <class Outcome>
nb::str summary(const Outcome& outcome) {
  std::ostringstream out;
  out << outcome;
  return to_text(out.str());
}

template <class Outcome>
void write_json_file(const Outcome& outcome, const std::filesystem::path& file) {
  write_file(file, [&](std::ostream& out) { write_json(out, outcome); });
}

}  // namespace

void bind_results(nb::module_& module) {
  nb::class_<Values>(module, "Values")
      .def(nb::init<std::vector<Values::Pair>>())
      .def("numbers", [](const Values& self) { return to_array(self.numbers()); })
      .def("path", &Values::path)
      .def("find", &Values::find)
      .def("find_all", &Values::find_all);
  module.def("read_variables", read_variables);

  nb::class_<Analysis>(module, "Analysis")
      .def("fields", analysis_fields)
      .def("summary", summary<Analysis>)
      .def("write_json", write_json_file<Analysis>);
  nb::class_<Result, Analysis>(module, "Result")
      .def("fields", result_fields)
      .def("summary", summary<Result>)
      .def("write_json", write_json_file<Result>);
}

}  // namespace corbel::python
