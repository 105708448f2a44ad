#include "deck_sizing/sized_deck.hpp"

#include <fmt/core.h>

#include <cctype>

#include "fem/analysis/plan.hpp"
#include "model/state_component.hpp"
#include "nastran/deck_model.hpp"
#include "nastran/field_names.hpp"
#include "truss/motion_limits.hpp"
#include "truss/spectral_limits.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The path of each field's variable.
using SizedFields = std::map<FieldPlace, std::string>;

std::vector<int> cards_to_size(const Bulk& bulk, const PanelBatches& panels,
                               const DeckSizingRules::Size& size, const Card& key) {
  std::vector<int> numbers;
  numbers.reserve(size.numbers.size());
  for (const std::string& number : size.numbers) {
    numbers.push_back(parse_integer(number).value_or(0));
  }
  for (const auto& [id, card] :
       size.kind.starts_with('C') ? bulk.element_ids : bulk.properties_of(size.kind)) {
    if (size.numbers.empty() && card->name == size.kind && !panels.has_property(card)) {
      numbers.push_back(id);
    }
  }
  if (numbers.empty()) {
    key.refuse("the deck has no " + size.kind + " to size");
  }
  return numbers;
}

/// The variables are `PROD_A[7]` and the like, and start from the deck's own values.
void declare_size(Subsystem& subsystem, const Bulk& bulk, const PanelBatches& panels,
                  const DeckSizingRules::Size& size, DesignedFields& fields, SizedFields& paths) {
  const Card key{.name = "sizes", .where = size.where};
  std::string name = size.kind + "_" + size.field;
  std::erase_if(
      name, [](char c) { return c != '_' && std::isalnum(static_cast<unsigned char>(c)) == 0; });
  const std::string stem = name;
  for (int repeat = 2; corbel::detail::declares(subsystem, name); ++repeat) {
    name = fmt::format("{}_{}", stem, repeat);
  }
  Subsystem::Labels labels;
  std::vector<FieldPlace> places;
  std::vector<double> starts;
  for (const int number : cards_to_size(bulk, panels, size, key)) {
    const FieldPlace place =
        places.emplace_back(find_field(bulk, key, size.kind, number, size.field).place);
    labels.push_back(std::to_string(number));
    starts.push_back(place.first->real(place.second, 0));
    if (panels.has_property(place.first) ||
        !paths.emplace(place, fmt::format("{}[{}]", name, number)).second) {
      key.refuse(fmt::format("{} {} is a panel, or has this field sized twice", size.kind, number));
    }
  }
  Range range = size.range;
  range.start = range.start.value_or(starts);
  const Expression variables = subsystem.variables(name, labels, range, size.where);
  corbel::detail::delegate(subsystem, variables);
  for (std::size_t k = 0; k < places.size(); ++k) {
    fields.designed[places[k]] = {starts[k], sum(take(variables, {k}))};
  }
}

/// A normal stress is limited on both sides, and von Mises's on one.
void limit_stresses(Subsystem& subsystem, DeckStructure& structure, const Expression& limit,
                    const Location& where) {
  Subsystem::Labels labels;
  std::vector<Expression> values;
  DeckStructure::Limit rows{"stress"};
  for (std::size_t g = 0; g < structure.parts->groups.size(); ++g) {
    const DeckParts::Group& group = structure.parts->groups[g];
    const bool is_shell = std::holds_alternative<ShellSection>(group.section);
    for (fem::Index c = 0; c < structure.state.plan->outputs.cases(); ++c) {
      const Item stresses = peak_stresses(structure.recovery(g, group.elements, c));
      for (std::size_t k = 0; k < stresses.branches.size() * (is_shell ? 1 : 2); ++k) {
        const std::size_t branch = k % stresses.branches.size();
        values.push_back(((k == branch ? 1 : -1) * stresses.branches[branch]).expression() +
                         std::vector<double>(group.elements.size()));
        const std::string suffix = (stresses.names.empty() ? "" : ", " + stresses.names[branch]) +
                                   (is_shell ? "" : (k == branch ? ", +" : ", -"));
        for (const std::size_t element : group.elements) {
          labels.push_back(structure.label(rows.places.emplace_back(ElementCase{element, c})) +
                           suffix);
        }
      }
    }
  }
  if (labels.empty()) {
    throw InputError(
        where, "'stress_limit' is for loaded elements that are not panels, and the deck has none");
  }
  subsystem.require(rows.name, std::move(labels), concat(values) <= limit, where);
  structure.limits.push_back(std::move(rows));
}

/// The names that limits refer to.
Structure names_in(const DeckMesher& mesher) {
  Structure names{mesher.mesh.where};
  for (const fem::Node& node : mesher.mesh.nodes) {
    names.nodes.push_back({node.id});
  }
  for (const std::size_t subcase : mesher.parts.result_subcases) {
    names.cases.push_back({std::to_string(mesher.file.control.subcases[subcase].number)});
  }
  return names;
}

/// Vibration has the supports of the deck's first subcase of modes, or else of its first subcase.
void add_spectra(DeckMesher& mesher, const WantedModes& wanted) {
  const std::vector<fem::Index>& restraints = mesher.file.subcases.restraints_of;
  if (wanted.vibration > 0) {
    const auto own = std::ranges::find(
        mesher.parts.modes, -1, [](const auto& modes) { return modes.spectrum.buckling_case; });
    mesher.mesh.spectra.push_back({static_cast<fem::Index>(wanted.vibration),
                                   restraints[own != mesher.parts.modes.end() ? own->subcase : 0],
                                   -1, !mesher.bulk.has_coupled_mass, mesher.bulk.mass_factor});
    mesher.mesh.restraints[mesher.mesh.spectra.back().restraints].may_float = false;
  }
  for (fem::Index c = 0; c < mesher.mesh.result_cases() && wanted.buckling > 0; ++c) {
    mesher.mesh.spectra.push_back(
        {static_cast<fem::Index>(wanted.buckling), restraints[mesher.parts.result_subcases[c]], c});
  }
}

}  // namespace

void declare_sized_deck(Subsystem& subsystem, const std::shared_ptr<const DeckFile>& file,
                        PanelBatches& panels, std::span<const std::string> resultants,
                        const DeckSizingRules& rules, const Location& where) {
  DesignedFields fields;
  SizedFields paths;
  for (const DeckSizingRules::Size& size : rules.sizes) {
    declare_size(subsystem, file->bulk, panels, size, fields, paths);
  }
  DeckMesher mesher(*file, fields);
  panels.give_sections(mesher);
  if (!mesher.panels.empty() &&
      std::ranges::any_of(file->control.subcases,
                          [](const auto& subcase) { return subcase.temperature.has_value(); })) {
    throw InputError(where,
                     "panels have no thermal expansion, but the deck has a temperature load");
  }
  build_mesh(mesher);
  const Structure names = names_in(mesher);
  const SpectralLimits spectral{rules.frequency_limits, rules.buckling_limit};
  const WantedModes wanted = spectral.wanted(names, false);
  add_spectra(mesher, wanted);

  DeckStructure structure = declare_deck_analysis(subsystem, file, mesher);
  structure.state.modes = wanted;
  panels.deal_resultants(structure, resultants);
  if (rules.stress_limit) {
    limit_stresses(subsystem, structure, *rules.stress_limit, where);
  }
  if (!rules.displacement_limits.empty()) {
    limit_displacements(subsystem, names, rules.displacement_limits, structure.state,
                        structure.state.motions(0));
  }
  spectral.declare(subsystem, names, structure.state);
  structure.numbers_at = [paths, read_panels = panels.reader()](const Analysis& analysis,
                                                                const std::string& prefix) {
    DeckNumbers numbers{.panels = read_panels(analysis, prefix)};
    for (const auto& [place, path] : paths) {
      numbers.fields.designed[place] = analysis.variables[prefix + path];
    }
    return numbers;
  };
  subsystem.attach(std::move(structure));
  subsystem.attach(DeckRecord{subsystem.path()});
}

}  // namespace corbel::subsystems::detail
