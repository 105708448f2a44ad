#include "nastran/deck_structure.hpp"

#include <algorithm>

#include "fem/analysis/analysis.hpp"
#include "model/state_component.hpp"

namespace corbel::subsystems::detail {

Recovery DeckStructure::recovery(std::size_t group, const std::vector<std::size_t>& elements,
                                 fem::Index result_case) const {
  std::vector<ElementCase> places;
  std::vector<double> angles;
  for (const std::size_t element : elements) {
    places.push_back({element, result_case});
    angles.push_back(parts->elements[element].material_angle);
  }
  return {parts->groups[group],
          [this, places, known = std::map<int, Value>()](int which) mutable {
            if (!known.contains(which)) {
              known[which] = {0, resultants(places, which)};
            }
            return known[which];
          },
          {0, angles}};
}

Expression DeckStructure::resultants(const std::vector<ElementCase>& places, int which) const {
  std::vector<std::size_t> positions;
  positions.reserve(places.size());
  for (const ElementCase& place : places) {
    const DeckParts::Element& element = parts->elements[place.element];
    positions.push_back(state.plan->outputs.resultant(static_cast<fem::Index>(element.kind),
                                                      element.index, which, place.result_case));
  }
  return take(state.outputs, std::move(positions));
}

std::string DeckStructure::label(const ElementCase& place) const {
  return file->bulk.element_name(*parts->elements[place.element].card) + ", " +
         case_name(place.result_case);
}

std::string DeckStructure::case_name(fem::Index result_case) const {
  return std::to_string(file->control.subcases[parts->result_subcases[result_case]].number);
}

DeckStructure declare_deck_analysis(Subsystem& subsystem, std::shared_ptr<const DeckFile> file,
                                    DeckMesher& mesher) {
  const Location where = file->deck.where();
  if (mesher.inputs.empty()) {
    mesher.quantity({0, 0.0});  // A component needs an input.
  }
  std::vector<Diagnostic> notes = file->notes();
  auto plan = std::make_shared<const fem::Plan>(std::move(mesher.mesh), notes);
  if (std::ranges::any_of(plan->mesh.spectra, [&](const fem::Spectrum& each) {
        return plan->held[each.restraints].floats;
      })) {
    fem::Mesh mesh = plan->mesh;
    mesh.spectra.clear();
    plan = std::make_shared<const fem::Plan>(std::move(mesh), notes = file->notes());
  }
  for (const Diagnostic& note : notes) {
    subsystem.note(note);
  }
  const Expression outputs = corbel::detail::state_component(
      subsystem, mesher.inputs, std::max<std::size_t>(plan->outputs.size(), 1),
      [plan] { return std::make_unique<fem::Analysis>(plan); }, !plan->mesh.spectra.empty(), where);
  DeckStructure structure{subsystem.path(),
                          std::move(file),
                          std::make_shared<const DeckParts>(std::move(mesher.parts)),
                          {plan, outputs, {}}};
  subsystem.output("mass", structure.parts->mass.expression(), where);
  subsystem.output("total_mass", structure.parts->total_mass.expression(), where);
  if (plan->outputs.cases() > 0) {
    subsystem.output("displacement", structure.state.motions(0), where);
  }
  return structure;
}

}  // namespace corbel::subsystems::detail
