#include "bindings.hpp"
#include "corbel/files.hpp"
#include "corbel/report.hpp"
#include "corbel/subsystems/sections.hpp"
#include "corbel/subsystems/truss_results.hpp"

namespace corbel::python {
namespace {

using subsystems::TrussResult;

/// A column for each property. What depends on the load case is flat, in row-major order.
nb::dict truss_fields(const TrussResult& truss) {
  std::vector<std::string> nodes, members, groups, limits;
  std::vector<double> displacement, area, stress, utilisation;
  for (const TrussResult::Node& node : truss.nodes) {
    nodes.push_back(node.id);
    for (const auto& movement : node.displacement) {
      displacement.insert(displacement.end(), movement.begin(), movement.end());
    }
  }
  for (const TrussResult::Member& member : truss.members) {
    members.push_back(member.id);
    groups.push_back(truss.groups[member.group].name);
    area.push_back(truss.groups[member.group].area);
    stress.insert(stress.end(), member.stress.begin(), member.stress.end());
    utilisation.push_back(member.utilisation);
    limits.push_back(member.governing_limit);
  }
  nb::dict fields;
  fields["path"] = truss.path;
  fields["mass"] = truss.mass;
  fields["cases"] = truss.cases;
  fields["nodes"] = nodes;
  fields["displacement"] = to_array(displacement);
  fields["members"] = members;
  fields["group"] = groups;
  fields["area"] = to_array(area);
  fields["stress"] = to_array(stress);
  fields["utilisation"] = to_array(utilisation);
  fields["governing_limit"] = limits;
  return fields;
}

void bind_sections(nb::module_& module) {
  using subsystems::Hollow;
  nb::class_<subsystems::Bars>(module, "Bars").def(nb::init<Expression, Expression, Expression>());
  nb::class_<subsystems::Solid>(module, "Solid").def(nb::init<Expression, Expression>());
  nb::class_<Hollow>(module, "Hollow")
      .def(nb::init<Expression, Range>())
      .def_rw("wall_min", &Hollow::wall_min)
      .def_rw("wall_max", &Hollow::wall_max)
      .def_rw("wall_ratio", &Hollow::wall_ratio)
      .def_rw("crippling", &Hollow::crippling)
      .def_rw("effective_length", &Hollow::effective_length);
  module.def("tube", subsystems::tube)
      .def("square_hollow", subsystems::square_hollow)
      .def("solid_bar", subsystems::solid_bar);
}

}  // namespace

void bind_subsystems(nb::module_& module) {
  bind_sections(module);
  module.def("trusses", [](const Model& model, const Analysis& analysis) {
    nb::list trusses;
    for (const TrussResult& truss : subsystems::truss_results(model, analysis)) {
      trusses.append(truss_fields(truss));
    }
    return trusses;
  });
  module.def(
      "write_report",
      [](const std::filesystem::path& file, const Model& model, const Result& result) {
        write_file(file, [&](std::ostream& out) {
          write_report(out, model, result, drawings(subsystems::truss_results(model, result)));
        });
      },
      nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace corbel::python
