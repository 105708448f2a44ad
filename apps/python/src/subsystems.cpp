#include <nanobind/stl/map.h>

#include <cmath>
#include <map>

#include "call.hpp"
#include "corbel/files.hpp"
#include "corbel/report.hpp"
#include "corbel/subsystems/sections.hpp"
#include "corbel/subsystems/stock.hpp"
#include "corbel/subsystems/truss_results.hpp"

namespace corbel::python {
namespace {

using subsystems::TrussResult;

template <class Lists>
void append_all(const Lists& lists, std::vector<double>& flat) {
  for (const auto& list : lists) {
    flat.insert(flat.end(), list.begin(), list.end());
  }
}

void add_nodes(const TrussResult& truss, nb::dict& fields) {
  std::vector<std::string> ids;
  std::vector<double> position, displacement, rotation, reaction;
  for (const TrussResult::Node& node : truss.nodes) {
    ids.push_back(node.id);
    position.insert(position.end(), node.position.begin(), node.position.end());
    append_all(node.displacement, displacement);
    append_all(node.rotation, rotation);
    append_all(node.reaction, reaction);
    reaction.resize(ids.size() * truss.cases.size() * 6);
  }
  fields["nodes"] = ids;
  fields["position"] = to_array(position);
  fields["displacement"] = to_array(displacement);
  fields["rotation"] = to_array(rotation);
  fields["reaction"] = to_array(reaction);
}

void add_members(const TrussResult& truss, nb::dict& fields) {
  std::vector<std::string> ids, groups, stock, limits;
  std::vector<double> area, stress, utilisation, forces;
  std::map<std::string, std::vector<double>> dimensions;
  for (const TrussResult::Member& member : truss.members) {
    const TrussResult::Group& group = truss.groups[member.group];
    for (const auto& [name, value] : group.dimensions) {
      dimensions.try_emplace(name, truss.members.size(), NAN).first->second[ids.size()] = value;
    }
    ids.push_back(member.id);
    groups.push_back(group.name);
    stock.push_back(group.stock);
    area.push_back(group.area);
    stress.insert(stress.end(), member.stress.begin(), member.stress.end());
    utilisation.push_back(member.utilisation);
    limits.push_back(member.governing_limit);
    for (const TrussResult::Forces& own : member.forces) {
      append_all(std::array{std::array{own.axial[0], own.axial[1], own.torque}, own.moment_y,
                            own.moment_z},
                 forces);
    }
  }
  fields["members"] = ids;
  fields["group"] = groups;
  fields["stock"] = stock;
  fields["area"] = to_array(area);
  fields["stress"] = to_array(stress);
  fields["utilisation"] = to_array(utilisation);
  fields["governing_limit"] = limits;
  fields["forces"] = to_array(forces);
  nb::dict columns;
  for (const auto& [name, values] : dimensions) {
    columns[to_text(name)] = to_array(values);
  }
  fields["dimensions"] = columns;
}

void add_calculations(const TrussResult& truss, nb::dict& fields) {
  nb::list checks;
  for (std::size_t m = 0; m < truss.members.size() && truss.sheet; ++m) {
    checks.append(to_list(truss.members[m].checks));
  }
  nb::list quantities;
  for (const auto& [section, members, length, mass] : subsystems::quantities(truss)) {
    quantities.append(nb::make_tuple(section, members, length, mass));
  }
  fields["checks"] = checks;
  fields["quantities"] = quantities;
  if (truss.sheet) {
    fields["_sheet"] = nb::cpp_function(
        [sheet = truss.sheet](std::size_t member) { return to_tuple(sheet(member)); });
  }
}

/// Their values, and their shapes.
auto mode_arrays(const std::vector<TrussResult::Mode>& modes) {
  std::vector<double> values, shapes;
  for (const TrussResult::Mode& mode : modes) {
    values.push_back(mode.value);
    append_all(mode.displacement, shapes);
  }
  return std::pair(to_array(values), to_array(shapes));
}

void add_deck_results(const TrussResult& truss, nb::dict& fields) {
  std::vector<std::string> ids;
  std::vector<double> stress, utilisation;
  for (const TrussResult::Shell& shell : truss.shells) {
    ids.push_back(shell.id);
    stress.insert(stress.end(), shell.stress.begin(), shell.stress.end());
    utilisation.push_back(shell.utilisation);
  }
  fields["shells"] = ids;
  fields["shell_stress"] = to_array(stress);
  fields["shell_utilisation"] = to_array(utilisation);
  nb::dict modal_cases;
  for (const TrussResult::ModalCase& modal : truss.modal_cases) {
    modal_cases[modal.name.c_str()] = mode_arrays(modal.modes).first;
  }
  fields["modal_cases"] = modal_cases;
}

/// A column for each property. What depends on the load case is flat, in row-major order.
nb::dict truss_fields(const TrussResult& truss) {
  nb::dict fields;
  fields["path"] = truss.path;
  fields["mass"] = truss.mass;
  fields["total_mass"] = truss.total_mass;
  fields["cases"] = truss.cases;
  fields["notes"] = to_list(truss.notes);
  add_nodes(truss, fields);
  add_members(truss, fields);
  add_calculations(truss, fields);
  add_deck_results(truss, fields);
  const auto [frequencies, mode_shapes] = mode_arrays(truss.vibration);
  fields["frequencies"] = frequencies;
  fields["mode_shapes"] = mode_shapes;
  nb::list factors;
  nb::list shapes;
  for (const auto& modes : truss.buckling) {
    const auto [values, motions] = mode_arrays(modes);
    factors.append(values);
    shapes.append(motions);
  }
  fields["buckling_factors"] = factors;
  fields["buckling_shapes"] = shapes;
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

/// The trusses and frames of one design.
struct Structures {
  std::vector<TrussResult> all;
};

void bind_structure_results(nb::module_& module) {
  using Path = const std::filesystem::path&;
  nb::class_<Structures>(module, "Structures")
      .def("__init__",
           [](Structures* self, const Model& model, const Analysis& analysis) {
             new (self) Structures{subsystems::truss_results(model, analysis)};
           })
      .def("fields",
           [](const Structures& self) {
             nb::list trusses;
             for (const TrussResult& truss : self.all) {
               trusses.append(truss_fields(truss));
             }
             return trusses;
           })
      .def("write_schedule",
           [](const Structures& self, Path file) {
             write_file(file,
                        [&](std::ostream& out) { subsystems::write_schedule(out, self.all); });
           })
      .def("write_quantities",
           [](const Structures& self, Path file) {
             write_file(file,
                        [&](std::ostream& out) { subsystems::write_quantities(out, self.all); });
           })
      .def("write_vtk", [](const Structures& self, Path file) {
        write_file(file, [&](std::ostream& out) { subsystems::write_vtk(out, self.all); });
      });
  module.def("write_deck", [](Path file, const Model& model, const Analysis& analysis) {
    write_file(file, [&](std::ostream& out) { subsystems::write_deck(out, model, analysis); });
  });
}

void bind_stock(nb::module_& module) {
  using subsystems::StockSection;
  nb::class_<StockSection>(module, "StockSection")
      .def(nb::init<std::string, double, std::map<std::string, double>>());
  module.def("read_catalogue",
             [](const std::filesystem::path& file, const Model& model, const Options& options) {
               std::vector<Diagnostic> notes;
               auto sections = subsystems::read_catalogue(file, model, options, &notes);
               return std::pair(std::move(sections), to_list(notes));
             });
  module.def("choose_stock", [](const Model& model, const Result& optimum,
                                const std::vector<StockSection>& catalogue, Options options) {
    Call call{nb::none()};
    options.should_stop = [&] { return call.should_stop(); };
    subsystems::StockDesign design;
    nb::object error = call.run([&] { design = choose_stock(model, optimum, catalogue, options); });
    nb::dict fields;
    fields["feasible"] = design.feasible;
    fields["analysis"] = std::move(design.analysis);
    fields["result"] = std::move(design.result);
    fields["structures"] = Structures{std::move(design.trusses)};
    fields["mass"] = design.mass;
    fields["excess"] = design.excess;
    fields["analyses"] = design.analyses;
    return std::pair(std::move(fields), std::move(error));
  });
}

}  // namespace

void bind_subsystems(nb::module_& module) {
  bind_sections(module);
  bind_structure_results(module);
  bind_stock(module);
  module.def(
      "write_report",
      [](const std::filesystem::path& file, const Model& model, const Result& result,
         const Structures& structures) {
        write_file(file, [&](std::ostream& out) {
          write_report(out, model, result, drawings(structures.all), calculations(structures.all));
        });
      },
      nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace corbel::python
