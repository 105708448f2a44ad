#include <algorithm>
#include <cmath>

#include "driver/discrete.hpp"
#include "model/state_component.hpp"
#include "results/paths.hpp"
#include "stock/limit_checks.hpp"
#include "stock/slots.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

/// `catalogue` is by rising area.
corbel::detail::VariableSlot options_of(const Slot& slot,
                                        const std::vector<StockSection>& catalogue,
                                        const Analysis& optimum) {
  corbel::detail::VariableSlot options{
      .variables = {static_cast<corbel::detail::Index>(slot.area)}};
  for (const auto& dimension : slot.dimensions) {
    options.variables.push_back(static_cast<corbel::detail::Index>(dimension.second));
  }
  for (const StockSection& section : catalogue) {
    if (slot.admits(section, optimum)) {
      options.names.push_back(section.name);
      options.table.push_back(section.area);
      for (const auto& dimension : slot.dimensions) {
        options.table.push_back(section.dimensions.at(dimension.first));
      }
    }
  }
  return options;
}

double mass_of_trusses(const Model& model, const Analysis& analysis) {
  double total = 0;
  for (const PlacedTruss& truss : place_trusses(model, analysis)) {
    total += analysis.outputs[truss.prefix + "mass"];
  }
  return total;
}

void weigh_groups(const PlacedTruss& truss, const Analysis& analysis, TrussResult& result) {
  const StructureState& state = *truss.record->state;
  if (const std::vector<double>* inputs =
          corbel::detail::inputs_of(analysis, state.outputs, truss.copy)) {
    for (const TrussResult::Member& member : result.members) {
      result.groups[member.group].mass +=
          member.length * state.mass_per_length(member.group, *inputs);
    }
  }
}

}  // namespace
}  // namespace detail

StockDesign choose_stock(const Model& model, const Result& optimum,
                         const std::vector<StockSection>& catalogue, const Options& options) {
  const std::vector<detail::Slot> slots = detail::find_slots(model, optimum);
  detail::check_bounds(slots, catalogue, optimum, {});
  std::vector<StockSection> rising = catalogue;
  std::stable_sort(rising.begin(), rising.end(),
                   [](const StockSection& a, const StockSection& b) { return a.area < b.area; });
  std::vector<corbel::detail::VariableSlot> choices(slots.size());
  std::ranges::transform(slots, choices.begin(), [&](const detail::Slot& slot) {
    return detail::options_of(slot, rising, optimum);
  });

  const Result built = corbel::detail::search_from(model, optimum, choices, options);
  const double mass = detail::mass_of_trusses(model, built);
  StockDesign design{.feasible = built.max_violation <= options.feasibility,
                     .analysis = built,
                     .trusses = truss_results(model, built),
                     .mass = mass,
                     .excess = mass / detail::mass_of_trusses(model, optimum) - 1,
                     .analyses = built.stock->analyses,
                     .result = built};
  auto choice = built.stock->choices.begin();
  const std::vector<detail::PlacedTruss> placed = detail::place_trusses(model, built);
  for (std::size_t k = 0; k < design.trusses.size(); ++k) {
    for (TrussResult::Group& group : design.trusses[k].groups) {
      group.stock = choice++->second;
    }
    detail::list_checks(placed[k], built, options.feasibility, design.trusses[k]);
    detail::weigh_groups(placed[k], built, design.trusses[k]);
  }
  return design;
}

}  // namespace corbel::subsystems
