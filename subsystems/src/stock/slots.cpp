#include "stock/slots.hpp"

#include "results/paths.hpp"

namespace corbel::subsystems::detail {
namespace {

std::vector<Slot> slots_of(const PlacedTruss& truss, const Analysis& analysis) {
  const Structure& structure = *truss.record->structure;
  if (!truss.record->owns_areas) {
    throw InputError(structure.where,
                     "stock sizes need a truss that owns its areas: name the deck in a model file");
  }
  const auto variables = section_values(truss, analysis.variables);
  const auto constraints = section_values(truss, analysis.constraints);
  std::vector<Slot> slots;
  for (const std::size_t area : truss.find(analysis.variables, "area")) {
    Slot slot{analysis.variables.path(area), area};
    for (const SectionValue& variable : variables[slots.size()]) {
      slot.dimensions.emplace_back(variable.name, variable.position);
    }
    for (const SectionValue& constraint : constraints[slots.size()]) {
      slot.own_limits.push_back(constraint.position);
    }
    slots.push_back(std::move(slot));
  }
  for (const TrussRecord::StressLimit& limit : truss.record->stress_limits) {
    const std::vector<std::size_t> rows = truss.find(analysis.constraints, limit.name);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Structure::Member& member =
          structure.members[limit.entries[k] / structure.cases.size()];
      slots[member.group].own_limits.push_back(rows[k]);
    }
  }
  return slots;
}

}  // namespace

std::vector<Slot> find_slots(const Model& model, const Analysis& analysis) {
  std::vector<Slot> slots;
  for (const PlacedTruss& truss : place_trusses(model, analysis)) {
    const std::vector<Slot> own = slots_of(truss, analysis);
    slots.insert(slots.end(), own.begin(), own.end());
  }
  if (slots.empty()) {
    throw InputError({}, "stock sizes need a truss that can be analysed. " + analysis.message);
  }
  return slots;
}

}  // namespace corbel::subsystems::detail
