// corbel._core: the C++ API, bare. The package around it adds names, defaults and documentation.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <span>
#include <vector>

#include "corbel/calculation.hpp"
#include "corbel/errors.hpp"
#include "corbel/options.hpp"

namespace corbel::python {

namespace nb = nanobind;

using ArrayIn = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using ArrayOut = nb::ndarray<nb::numpy, double, nb::ndim<1>>;

/// Copies, so that Python may keep and change the array.
ArrayOut to_array(std::span<const double> numbers);
std::vector<double> to_vector(const ArrayIn& array);
/// Takes what a Python function has returned: an array of that size, or as text the reason why
/// there is no value, which is thrown.
void store_returned(nb::handle returned, std::span<double> result);
/// Bytes that are not UTF-8, as in a file's name or a program's complaint, are replaced.
nb::str to_text(std::string_view text);
/// As (file, line, message).
nb::list to_list(const std::vector<Diagnostic>& diagnostics);
nb::list to_list(const std::vector<MemberCheck>& checks);
nb::tuple to_tuple(const CalculationSheet& sheet);
nb::dict to_dict(const Iteration& iteration);

void bind_control(nb::module_& module);
void bind_expressions(nb::module_& module);
void bind_models(nb::module_& module);
void bind_quadratic(nb::module_& module);
void bind_results(nb::module_& module);
void bind_solvers(nb::module_& module);
void bind_steel(nb::module_& module);
void bind_structures(nb::module_& module);
void bind_studies(nb::module_& module);
void bind_subsystems(nb::module_& module);

}  // namespace corbel::python
