#include "corbel/subsystems/steel.hpp"

#include <algorithm>

#include "fields.hpp"

namespace corbel::python {
namespace {

using subsystems::DesignCode;
using subsystems::SteelDesign;

template <class Enum>
Enum read_choice(nb::handle given, const char* key, const std::vector<std::string>& names) {
  std::string name;
  Fields{given}(key, name);
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw nb::value_error(nb::str("`{}` must be one of {}").format(key, names).c_str());
  }
  return static_cast<Enum>(found - names.begin());
}

DesignCode read_code(nb::handle given) {
  DesignCode code{.name = read_choice<DesignCode::Name>(given, "name", {"aisc360", "en1993"}),
                  .sway = given.attr("effective_length").equal(nb::str("sway")),
                  .lateral_torsional = read_choice<DesignCode::LateralTorsional>(
                      given, "lateral_torsional", {"general", "rolled", "rolled_modified"})};
  Fields{given}("order", code.order)("imperfections", code.imperfections)("factors", code.factors);
  Fields{given}("slenderness", code.slenderness)("tension_slenderness", code.tension_slenderness);
  if (!code.sway) {
    Fields{given}("effective_length", code.effective_length);
  }
  return code;
}

void make_design(SteelDesign* self, nb::handle given, const subsystems::SteelCatalogue& catalogue,
                 const Location& where) {
  SteelDesign design{catalogue, read_code(given.attr("code")),
                     to_expression(given.attr("code").attr("yield_strength"))};
  Fields{given}("length_unit", design.length_unit)
      .each("groups", design.groups, [&](nb::handle item) {
        SteelDesign::Group group{.where = where};
        Fields{item}("name", group.name)("sections", group.sections)("unbraced", group.unbraced);
        Fields{item}("yield_strength", group.yield)("effective_length", group.effective_length);
        return group;
      });
  new (self) SteelDesign(std::move(design));
}

nb::list line_tuples(const std::vector<CalculationSheet::Line>& lines) {
  nb::list tuples;
  for (const auto& [clause, symbol, formula, numbers, value, remark] : lines) {
    tuples.append(nb::make_tuple(clause, symbol, formula, numbers, value, remark));
  }
  return tuples;
}

}  // namespace

nb::list to_list(const std::vector<MemberCheck>& checks) {
  nb::list tuples;
  for (const auto& [name, clause, demand, capacity, load_case] : checks) {
    tuples.append(nb::make_tuple(name, clause, demand, capacity, load_case));
  }
  return tuples;
}

nb::tuple to_tuple(const CalculationSheet& sheet) {
  nb::list parts;
  for (const auto& [title, lines] : sheet.parts) {
    parts.append(nb::make_tuple(title, line_tuples(lines)));
  }
  return nb::make_tuple(sheet.member, sheet.group, sheet.section, to_list(sheet.checks),
                        line_tuples(sheet.given), parts);
}

void bind_steel(nb::module_& module) {
  nb::class_<subsystems::SteelCatalogue>(module, "SteelCatalogue")
      .def_ro("length_unit", &subsystems::SteelCatalogue::length_unit);
  nb::class_<SteelDesign>(module, "SteelDesign").def("__init__", make_design);
  module.def("standard_sections", subsystems::standard_sections)
      .def("read_sections", subsystems::read_sections);
}

}  // namespace corbel::python
