#include "bindings.hpp"

namespace corbel::python {

ArrayOut to_array(std::span<const double> numbers) {
  auto* copy = new std::vector<double>(numbers.begin(), numbers.end());
  const nb::capsule owner(
      copy, [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  return {copy->data(), {copy->size()}, owner};
}

std::vector<double> to_vector(const ArrayIn& array) {
  return {array.data(), array.data() + array.size()};
}

void store_returned(nb::handle returned, std::span<double> result) {
  if (nb::isinstance<nb::str>(returned)) {
    throw std::runtime_error(nb::cast<std::string>(returned));
  }
  std::copy_n(nb::cast<ArrayIn>(returned).data(), result.size(), result.begin());
}

nb::str to_text(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

nb::list to_list(const std::vector<Diagnostic>& diagnostics) {
  nb::list list;
  for (const auto& [where, message] : diagnostics) {
    list.append(nb::make_tuple(to_text(where.file), where.line, to_text(message)));
  }
  return list;
}

namespace {

void translate_input_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const nb::object type = nb::module_::import_("corbel._errors").attr("InputError");
    PyErr_SetObject(type.ptr(), type(to_list(error.faults())).ptr());
  }
}

}  // namespace
}  // namespace corbel::python

NB_MODULE(_core, module) {
  using namespace corbel::python;
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate_input_error);
  module.attr("version") = CORBEL_VERSION;
  nb::class_<corbel::Location>(module, "Location").def(nb::init<std::string, int>());

  bind_expressions(module);
  bind_results(module);
  bind_models(module);
  bind_solvers(module);
  bind_studies(module);
  bind_subsystems(module);
  bind_structures(module);
  bind_control(module);
  bind_quadratic(module);
}
