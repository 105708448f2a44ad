#include "corbel/subsystems/frame.hpp"
#include "corbel/subsystems/steel.hpp"
#include "fields.hpp"

namespace corbel::python {
namespace {

using subsystems::FrameDesign;
using subsystems::TrussDesign;
using Layout = subsystems::TrussLayout;

/// Two or three components, each a number or, if there is room for `formulas`, an expression.
void read_vector(nb::handle given, std::array<double, 3>& numbers,
                 Layout::Formulas* formulas = nullptr) {
  std::size_t axis = 0;
  for (const nb::handle part : given) {
    if (axis == numbers.size()) {
      throw nb::value_error("a vector has two or three components");
    }
    if (nb::hasattr(part, "_native") && formulas != nullptr) {
      (*formulas)[axis++] = to_expression(part);
    } else {
      numbers[axis++] = nb::cast<double>(nb::float_(part));
    }
  }
  if (axis < 2) {
    throw nb::value_error("a vector has two or three components");
  }
}

Layout read_layout(nb::handle given, const Location& where) {
  const auto action = [&](const char* vector, const char* turn, bool takes_formulas) {
    return [=](nb::handle item) {
      Layout::Action made{.where = where};
      Fields{item}("case", made.load_case)("node", made.node);
      read_vector(item.attr(vector), made.value, takes_formulas ? &made.formulas : nullptr);
      read_vector(item.attr(turn), made.moment);
      return made;
    };
  };
  Layout layout;
  read_vector(given.attr("gravity"), layout.gravity);
  Fields{given}("gravity_cases", layout.gravity_cases)
      .each("nodes", layout.nodes,
            [&](nb::handle item) {
              Layout::Node node{.where = where};
              Fields{item}("id", node.id)("fixed", node.fixed);
              read_vector(item.attr("position"), node.position, &node.formulas);
              return node;
            })
      .each("members", layout.members,
            [&](nb::handle item) {
              Layout::Member member{.where = where};
              Fields{item}("id", member.id)("node_a", member.node_a)("node_b", member.node_b);
              Fields{item}("group", member.group)("roll", member.roll)("pinned", member.pinned);
              return member;
            })
      .each("loads", layout.loads, action("force", "moment", true))
      .each("settlements", layout.settlements, action("movement", "rotation", false))
      .each("member_loads", layout.member_loads, [&](nb::handle item) {
        Layout::MemberLoad load{.where = where};
        Fields{item}("case", load.load_case)("member", load.member);
        read_vector(item.attr("force"), load.value, &load.formulas);
        return load;
      });
  for (const nb::handle name : given.attr("combinations")) {
    const nb::object factors = given.attr("combinations")[name];
    for (const nb::handle load_case : factors) {
      layout.combinations.push_back({nb::str(name).c_str(), nb::str(load_case).c_str(),
                                     nb::cast<double>(nb::float_(factors[load_case])), where});
    }
  }
  for (const nb::handle node : given.attr("masses")) {
    layout.masses.push_back(
        {nb::str(node).c_str(), nb::cast<double>(nb::float_(given.attr("masses")[node])), where});
  }
  return layout;
}

TrussDesign::Group read_group(nb::handle item, const Location& where) {
  TrussDesign::Group group{.where = where};
  Fields{item}("name", group.name)("section", group.section)("values", group.values);
  Fields{item}("area_min", group.area_min)("area_max", group.area_max)("area_start",
                                                                       group.area_start);
  Fields{item}("tension_limit", group.tension_limit)("compression_limit", group.compression_limit);
  Fields{item}("modulus", group.modulus)("density", group.density);
  return group;
}

/// What the designs of trusses and frames share. `sections` maps names to functions of a subsystem
/// and what it is given; the name "" stands for the default. The Python model owns them.
template <class Design, class Wrap>
Design read_design(nb::handle given, const nb::dict& sections, const Location& where, Wrap wrap) {
  Design design;
  Fields{given}("modulus", design.modulus)("density", design.density)("buckling_limit",
                                                                      design.buckling_limit)
      .each("groups", design.groups, [&](nb::handle item) { return read_group(item, where); })
      .each("displacement_limits", design.displacement_limits,
            [&](nb::handle item) {
              TrussDesign::DisplacementLimit limit{.limit = 0.0, .where = where};
              Fields{item}("limit", limit.limit)("directions", limit.directions)(
                  "nodes", limit.nodes)("cases", limit.cases);
              return limit;
            })
      .each("frequency_limits", design.frequency_limits, [&](nb::handle item) {
        subsystems::FrequencyLimit limit{.where = where};
        Fields{item}("mode", limit.mode)("lower", limit.lower)("upper", limit.upper);
        return limit;
      });
  for (const auto& [name, function] : sections) {
    (nb::len(name) == 0 ? design.section : design.sections[nb::cast<std::string>(name)]) =
        wrap(function);
  }
  return design;
}

TrussDesign read_truss_design(nb::handle given, const Range& area, const nb::dict& sections,
                              const Location& where) {
  auto design = read_design<TrussDesign>(given, sections, where, [](nb::handle function) {
    return [function](Subsystem section, const subsystems::Bars& bars) {
      const nb::gil_scoped_acquire gil;
      function(std::move(section), std::vector{bars.area, bars.length, bars.stress});
    };
  });
  design.area = area;
  Fields{given}("tension_limit", design.tension_limit)(
      "compression_limit", design.compression_limit)("lumped_mass", design.lumped_mass);
  return design;
}

std::vector<Expression> declare_truss(const Subsystem& subsystem, nb::handle layout,
                                      nb::handle given, const Range& area, const nb::dict& sections,
                                      const Location& where) {
  const subsystems::TrussOutputs made =
      truss(subsystem, read_layout(layout, where), read_truss_design(given, area, sections, where),
            where);
  return {made.mass, made.area, made.stress, made.displacement};
}

FrameDesign read_frame_design(nb::handle given, const nb::dict& sections, const Location& where) {
  auto design = read_design<FrameDesign>(given, sections, where, [](nb::handle function) {
    return [function](Subsystem section, const subsystems::Beams& beams) {
      const nb::gil_scoped_acquire gil;
      function(std::move(section),
               std::vector{beams.length, beams.axial_force[0], beams.axial_force[1], beams.torque,
                           beams.moment_y[0], beams.moment_y[1], beams.moment_y[2],
                           beams.moment_z[0], beams.moment_z[1], beams.moment_z[2]});
    };
  });
  Fields{given}("plane", design.plane)("poisson", design.poisson)("stress_limit",
                                                                  design.stress_limit)
      .each("drift_limits", design.drift_limits, [&](nb::handle item) {
        FrameDesign::DriftLimit limit{.limit = 0.0, .where = where};
        Fields{item}("limit", limit.limit)("directions", limit.directions)(
            "members", limit.members)("cases", limit.cases);
        return limit;
      });
  return design;
}

std::vector<Expression> declare_frame(const Subsystem& subsystem, nb::handle layout,
                                      nb::handle given, const nb::dict& sections,
                                      const Location& where) {
  const subsystems::FrameOutputs made = frame(subsystem, read_layout(layout, where),
                                              read_frame_design(given, sections, where), where);
  return {made.mass, made.displacement, made.rotation};
}

Expression declare_steel_truss(const Subsystem& subsystem, nb::handle layout, nb::handle given,
                               const Range& area, const nb::dict& sections,
                               const subsystems::SteelDesign& steel, const Location& where) {
  return steel_truss(subsystem, read_layout(layout, where),
                     read_truss_design(given, area, sections, where), steel, where);
}

Expression declare_steel_frame(const Subsystem& subsystem, nb::handle layout, nb::handle given,
                               const nb::dict& sections, const subsystems::SteelDesign& steel,
                               const Location& where) {
  return steel_frame(subsystem, read_layout(layout, where),
                     read_frame_design(given, sections, where), steel, where);
}

}  // namespace

void bind_structures(nb::module_& module) {
  bind_steel(module);
  module.def("steel_truss", declare_steel_truss).def("steel_frame", declare_steel_frame);
  module.def("truss", declare_truss)
      .def("frame", declare_frame)
      .def("i_beam", subsystems::i_beam)
      .def("box", subsystems::box)
      .def("pipe", subsystems::pipe)
      .def("rectangle", subsystems::rectangle);
}

}  // namespace corbel::python
