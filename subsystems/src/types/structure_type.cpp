#include "types/structure_type.hpp"

#include <algorithm>

#include "deck_sizing/sized_deck.hpp"
#include "types/limit_keys.hpp"
#include "types/panel_types.hpp"

namespace corbel::subsystems::detail {
namespace {

std::optional<Vector> read_axis(const Settings& settings) {
  if (!settings.has("axis")) {
    return {};
  }
  const std::vector<double> parts = settings.numbers("axis");
  if (parts.size() != 3 || std::hypot(parts[0], parts[1], parts[2]) == 0) {
    throw InputError(settings.where("axis"), "'axis' must be a direction, such as [0, 1, 0]");
  }
  return Vector{parts[0], parts[1], parts[2]};
}

void declare_sections(Subsystem& subsystem, const Settings& settings, PanelBatches& panels) {
  std::vector<std::string> inputs = panel_inputs();
  for (const std::string& column : panels.panels().columns) {
    if (std::ranges::find(inputs, column) == inputs.end()) {
      inputs.push_back(column);
    }
  }
  const auto declare = [&](const Settings& table, const std::string& name) {
    panels.declare(
        subsystem, name, [&](Subsystem& copies) { table.instantiate(name, copies, inputs); },
        table.where(name));
  };
  if (settings.has(PanelBatches::usual)) {
    declare(settings, PanelBatches::usual);
  }
  std::vector<std::string> others;
  if (settings.has("sections")) {
    const Settings table = settings.table("sections");
    others = table.keys();
    for (const std::string& name : others) {
      declare(table, name);
    }
  }
  for (const PanelGroup& group : panels.panels().groups) {
    if (!group.section.empty() && group.section != "none" && !panels.has_property(group.property)) {
      throw InputError(group.where, "the section '" + group.section +
                                        "' is not one of 'sections'; 'none' keeps the deck's own");
    }
  }
}

void limit_steps(Subsystem& subsystem, const Settings& table, const PanelBatches& panels,
                 LimitKeys& keys) {
  for (const std::string& size : table.keys()) {
    const Expression most = *keys.given(table, size, "step_" + size, Sign::not_negative);
    if (!panels.limit_steps(subsystem, size, most, table.where(size))) {
      throw InputError(table.where(size), "no two neighbouring panels have a size '" + size + "'");
    }
  }
}

std::vector<DeckSizingRules::Size> read_sizes(LimitKeys& keys) {
  std::vector<DeckSizingRules::Size> sizes;
  for (const Settings& rule : keys.rules("sizes")) {
    const Range range = keys.from_parent(fmt::format("size_{}", sizes.size() + 1),
                                         rule.range("range"), rule.where("range"));
    sizes.push_back({rule.text("card"), rule.text("field"), optional_texts(rule, "numbers"), range,
                     rule.where()});
  }
  return sizes;
}

}  // namespace

void build_structure(Subsystem subsystem, const Settings& settings) {
  constexpr std::size_t resultants = 8;
  LimitKeys keys(subsystem, settings);
  const auto file = std::make_shared<const DeckFile>(settings.file("deck"), DeckFile::Use::statics);
  const bool has_panels = settings.has(PanelBatches::usual) || settings.has("sections");
  PanelBatches panels(has_panels ? panel_groups(*file,
                                                settings.has("groups")
                                                    ? std::optional(settings.file("groups"))
                                                    : std::nullopt,
                                                read_axis(settings))
                                 : PanelGroups{});
  declare_sections(subsystem, settings, panels);
  if (settings.has("step_limits")) {
    limit_steps(subsystem, settings.table("step_limits"), panels, keys);
  }
  const DeckSizingRules rules{.sizes = read_sizes(keys),
                              .stress_limit = keys.given("stress_limit", Sign::positive),
                              .displacement_limits = keys.limits<TrussDesign::DisplacementLimit>(
                                  "displacement_limits", "limit", "nodes"),
                              .frequency_limits = keys.frequency_limits(),
                              .buckling_limit = keys.given("buckling_limit", Sign::positive)};
  declare_sized_deck(subsystem, file, panels, std::span(panel_inputs()).first(resultants), rules,
                     settings.where());
}

}  // namespace corbel::subsystems::detail
