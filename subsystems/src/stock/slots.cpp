#include "stock/slots.hpp"

#include <algorithm>

#include "results/paths.hpp"

namespace corbel::subsystems::detail {
namespace {

std::vector<Slot> slots_of(const PlacedTruss& truss, const Analysis& analysis) {
  const Structure& structure = *truss.record->structure;
  if (truss.record->steel) {
    throw InputError(structure.where,
                     "the structure has a catalogue of its own, and takes no other stock sizes");
  }
  if (structure.is_frame) {
    throw InputError(structure.where,
                     "these stock sizes are chosen for trusses, and not for frames. A frame takes "
                     "the keys 'catalogue' and 'code', or sizes with 'values'");
  }
  if (!truss.record->owns_areas) {
    throw InputError(structure.where,
                     "stock sizes need a truss that owns its areas: name the deck in a model file");
  }
  const auto variables = section_values(truss, analysis.variables);
  std::vector<Slot> slots;
  for (const std::size_t area : truss.find(analysis.variables, "area")) {
    Slot slot{analysis.variables.path(area), area};
    for (const SectionValue& variable : variables[slots.size()]) {
      slot.dimensions.emplace_back(variable.name, variable.position);
    }
    slots.push_back(std::move(slot));
  }
  return slots;
}

}  // namespace

bool Slot::admits(const StockSection& section, const Analysis& analysis) const {
  const auto within = [&](std::size_t variable, double value) {
    return analysis.lower[variable] <= value && value <= analysis.upper[variable];
  };
  const auto has_dimension = [&](const auto& dimension) {
    const auto given = section.dimensions.find(dimension.first);
    return given != section.dimensions.end() && within(dimension.second, given->second);
  };
  return within(area, section.area) &&
         std::all_of(dimensions.begin(), dimensions.end(), has_dimension);
}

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

void check_bounds(const std::vector<Slot>& slots, const std::vector<StockSection>& catalogue,
                  const Analysis& analysis, const Location& where) {
  for (const Slot& slot : slots) {
    if (std::none_of(catalogue.begin(), catalogue.end(),
                     [&](const StockSection& section) { return slot.admits(section, analysis); })) {
      throw InputError(where, "no section of the catalogue is within the bounds of " + slot.path +
                                  " and of its section. Are the units the same?");
    }
  }
}

}  // namespace corbel::subsystems::detail
