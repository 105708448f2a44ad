#include <algorithm>

#include "call.hpp"
#include "corbel/files.hpp"
#include "corbel/model.hpp"
#include "corbel/model_file.hpp"
#include "corbel/subsystems/registry.hpp"

namespace corbel::python {
namespace {

/// A component's function in Python. It takes the size of its result and then the arrays, and
/// returns an array of that size, or as text the reason why there is no value.
///
/// The Python model owns the function, so that the garbage collector sees the reference.
struct PythonFunction {
  nb::handle function;

  void operator()(Component::Inputs inputs, std::span<double> result) const {
    Call::call_component(
        [&] { store_returned(function(result.size(), to_array(inputs)), result); });
  }

  void operator()(Component::Inputs inputs, Component::Inputs vector,
                  std::span<double> result) const {
    Call::call_component([&] {
      store_returned(function(result.size(), to_array(inputs), to_array(vector)), result);
    });
  }
};

void bind_component(nb::module_& module) {
  nb::class_<Component>(module, "Component")
      .def(nb::init())
      .def_rw("step", &Component::step)
      .def_rw("thread_safe", &Component::thread_safe)
      .def(
          "add_output",
          [](Component& self, std::string name, std::size_t size, std::optional<double> start) {
            self.outputs.push_back({std::move(name), size, start});
          },
          nb::arg(), nb::arg(), nb::arg().none())
      .def("set_pattern",
           [](Component& self, const std::vector<std::pair<std::size_t, std::size_t>>& entries) {
             for (const auto& [output, input] : entries) {
               self.pattern.push_back({output, input});
             }
           })
      .def("set_values", [](Component& self, nb::handle f) { self.values = PythonFunction{f}; })
      .def("set_jacobian", [](Component& self, nb::handle f) { self.jacobian = PythonFunction{f}; })
      .def("set_product", [](Component& self, nb::handle f) { self.product = PythonFunction{f}; })
      .def("set_transposed_product",
           [](Component& self, nb::handle f) { self.transposed_product = PythonFunction{f}; });
}

void bind_options(nb::module_& module) {
  nb::class_<Options>(module, "Options")
      .def_rw("start", &Options::start)
      .def("set", set_options)
      .def("set_parameter", [](Options& self, const std::string& path, const ArrayIn& values) {
        self.parameters[path] = to_vector(values);
      });
}

void bind_subsystem(nb::module_& module) {
  using nb::overload_cast;
  using std::string;
  nb::class_<Range>(module, "Range")
      .def(nb::init())
      .def_rw("lower", &Range::lower)
      .def_rw("upper", &Range::upper)
      .def_rw("start", &Range::start)
      .def_rw("values", &Range::values)
      .def_rw("integer", &Range::integer);

  nb::class_<Subsystem>(module, "Subsystem")
      .def("parameter", overload_cast<string, double, Location>(&Subsystem::parameter))
      .def("parameters",
           overload_cast<string, std::vector<double>, Location>(&Subsystem::parameter))
      .def("variable", &Subsystem::variable)
      .def("variables", &Subsystem::variables)
      .def("output", overload_cast<string, const Expression&, Location>(&Subsystem::output))
      .def("loop_output",
           overload_cast<string, const Expression&, double, Location>(&Subsystem::output))
      .def("in_unit", &Subsystem::in_unit)
      .def("input", &Subsystem::input)
      .def("deal", &Subsystem::deal)
      .def("require", overload_cast<string, const Relation&, Location>(&Subsystem::require))
      .def("require_labelled",
           overload_cast<string, Subsystem::Labels, const Relation&, Location>(&Subsystem::require))
      .def("component", overload_cast<const std::vector<Expression>&, Component, const Location&>(
                            &Subsystem::component))
      .def("subsystem", &Subsystem::subsystem)
      .def("copies", &Subsystem::copies)
      .def("labelled_copies", &Subsystem::labelled_copies)
      .def("index", &Subsystem::index)
      .def("path", &Subsystem::path);
}

}  // namespace

void bind_models(nb::module_& module) {
  bind_component(module);
  bind_options(module);
  bind_subsystem(module);
  nb::class_<Model, Subsystem>(module, "Model")
      .def(nb::init<std::string, Location>())
      .def("minimize", &Model::minimize)
      .def("maximize", &Model::maximize)
      .def("title", &Model::title)
      .def("check_output",
           [](const Model& self, const std::filesystem::path& file) {
             check_outputs({file}, input_files(self));
           })
      .def("options", &Model::options, nb::rv_policy::copy);

  module.def(
      "load", [](const std::filesystem::path& file) { return load(file, subsystems::registry()); },
      nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace corbel::python
