#include "deck_sizing/panel_batches.hpp"

#include <fmt/core.h>

#include <limits>

#include "model/state_component.hpp"

namespace corbel::subsystems::detail {
namespace {

using corbel::detail::declares;

/// A section from its outputs. output(name, nominal) gives one of them, or 0 if there is none.
/// The nominal values are those of a plain plate, and serve only to look for mechanisms.
template <class Output>
ShellSection section_from(const PanelGroup& group, Output&& output) {
  const double depth = 0.02 * std::sqrt(group.columns.at("length") * group.columns.at("width"));
  const auto matrix = [&](char letter, double nominal) {
    ValueMatrix<3> found;
    for (int i = 0; i < 3; ++i) {
      for (int j = i; j < 3; ++j) {
        found(i, j) = found(j, i) =
            output(fmt::format("{}{}{}", letter, "126"[i], "126"[j]), i == j ? nominal : 0);
      }
    }
    return found;
  };
  const Value both = output("S12", 0);
  ShellSection section{.membrane = matrix('A', 1),
                       .coupling = matrix('B', 0),
                       .bending = matrix('D', depth * depth / 12),
                       .shear = {{output("S11", 1), both, both, output("S22", 1)}},
                       .mass_per_area = output("mass_per_area", 1),
                       .thickness = output("t", depth)};
  if (section.thickness.is(0)) {
    section.thickness =
        section.bends() ? sqrt(12 * section.bending(1, 1) / section.membrane(1, 1)) : depth;
  }
  section.second_moment = section.thickness * section.thickness * section.thickness / 12;
  section.fibres = {-section.thickness / 2, section.thickness / 2};
  section.is_given = true;
  return section;
}

}  // namespace

void PanelBatches::declare(Subsystem& parent, const std::string& name,
                           const std::function<void(Subsystem&)>& fill, const Location& where) {
  std::vector<std::size_t> groups;
  Subsystem::Labels labels;
  for (std::size_t g = 0; g < panels_.groups.size(); ++g) {
    if (const PanelGroup& group = panels_.groups[g];
        (group.section.empty() ? usual : group.section) == name) {
      groups.push_back(g);
      labels.push_back(group.name());
    }
  }
  if (groups.empty()) {
    throw InputError(where, "no property of the deck's shells has this section");
  }
  Subsystem copies = parent.labelled_copies(name, labels, where);
  for (const std::string& column : panels_.columns) {
    // A blank has no value, which stops the analysis if a formula reads it.
    std::vector<double> numbers;
    for (const std::size_t g : groups) {
      const auto& own = panels_.groups[g].columns;
      numbers.push_back(own.contains(column) ? own.at(column)
                                             : std::numeric_limits<double>::quiet_NaN());
    }
    if (std::ranges::any_of(
            groups, [&](std::size_t g) { return panels_.groups[g].columns.contains(column); })) {
      copies.deal(column, numbers, std::vector<std::size_t>(groups.size(), 1), where);
    }
  }
  fill(copies);
  for (const char* output : {"A11", "A22", "A66", "mass_per_area"}) {
    if (!declares(copies, output)) {
      throw InputError(where, fmt::format("a shell's section must give the output '{}'", output));
    }
  }
  batches_.push_back({name, copies, groups, where});
}

void PanelBatches::give_sections(DeckMesher& mesher) const {
  for (const Batch& batch : batches_) {
    std::map<std::string, Expression> lists;
    for (std::size_t k = 0; k < batch.groups.size(); ++k) {
      const PanelGroup& group = panels_.groups[batch.groups[k]];
      const auto output = [&](const std::string& name, double nominal) -> Value {
        if (!declares(batch.copies, name)) {
          return 0;
        }
        const auto list =
            lists.try_emplace(name, corbel::detail::value_at(batch.name + "." + name, batch.where))
                .first;
        return {nominal, sum(take(list->second, {k}))};
      };
      mesher.panels[group.property] = {section_from(group, output), group.axis};
    }
  }
}

void PanelBatches::deal_resultants(DeckStructure& structure, std::span<const std::string> names) {
  const DeckParts& parts = *structure.parts;
  std::map<const Card*, std::size_t> part_of;
  for (std::size_t g = 0; g < parts.groups.size(); ++g) {
    part_of[parts.groups[g].card] = g;
  }
  for (Batch& batch : batches_) {
    if (parts.result_subcases.empty()) {
      throw InputError(batch.where, "panels need a deck with a static subcase");
    }
    DeckStructure::Batch& record = structure.batches.emplace_back(DeckStructure::Batch{batch.name});
    std::vector<ElementCase> places;
    std::vector<std::size_t> counts;
    for (const std::size_t g : batch.groups) {
      const std::size_t group = record.groups.emplace_back(part_of.at(panels_.groups[g].property));
      structure.titles[group] = panels_.groups[g].title;
      counts.push_back(parts.groups[group].elements.size() * parts.result_subcases.size());
      for (const std::size_t element : parts.groups[group].elements) {
        for (fem::Index c = 0; c < std::ssize(parts.result_subcases); ++c) {
          places.push_back({element, c});
        }
      }
    }
    for (int which = 0; which < std::ssize(names); ++which) {
      batch.copies.deal(names[which], structure.resultants(places, which), counts, batch.where);
    }
  }
}

bool PanelBatches::limit_steps(Subsystem& parent, const std::string& size, const Expression& most,
                               const Location& where) const {
  std::vector<Expression> lists;
  std::map<std::size_t, std::size_t> positions;
  for (const Batch& batch : batches_) {
    if (declares(batch.copies, size)) {
      lists.push_back(corbel::detail::value_at(batch.name + "." + size, where));
      for (const std::size_t group : batch.groups) {
        positions.emplace(group, positions.size());
      }
    }
  }
  Subsystem::Labels labels;
  std::array<std::vector<std::size_t>, 2> sides;
  for (const auto& pair : panels_.neighbours) {
    if (positions.contains(pair[0]) && positions.contains(pair[1]) && pair[0] != pair[1]) {
      labels.push_back(panels_.groups[pair[0]].name() + ", " + panels_.groups[pair[1]].name());
      sides[0].push_back(positions.at(pair[0]));
      sides[1].push_back(positions.at(pair[1]));
    }
  }
  if (!labels.empty()) {
    const Expression all = concat(lists);
    parent.require("step_" + size, labels,
                   (-most <= take(all, sides[0]) - take(all, sides[1])) <= most, where);
  }
  return !labels.empty();
}

std::function<std::map<const Card*, GivenPanel>(const Analysis&, const std::string&)>
PanelBatches::reader() const {
  std::vector<std::pair<std::string, PanelGroup>> all;
  for (const Batch& batch : batches_) {
    for (const std::size_t g : batch.groups) {
      all.emplace_back(batch.name + "[" + panels_.groups[g].name() + "].", panels_.groups[g])
          .second.elements.clear();
    }
  }
  return [all](const Analysis& analysis, const std::string& prefix) {
    std::map<const Card*, GivenPanel> found;
    for (const auto& panel : all) {
      const std::string lead = prefix + panel.first;
      const auto output = [&](const std::string& name, double) -> Value {
        for (const Values* values : {&analysis.outputs, &analysis.variables}) {
          if (const auto position = values->find(lead + name)) {
            return values->numbers()[*position];
          }
        }
        return 0;
      };
      found[panel.second.property] = {section_from(panel.second, output), panel.second.axis};
    }
    return found;
  };
}

bool PanelBatches::has_property(const Card* card) const {
  return std::ranges::any_of(batches_, [&](const Batch& batch) {
    return std::ranges::any_of(batch.groups,
                               [&](std::size_t g) { return panels_.groups[g].property == card; });
  });
}

}  // namespace corbel::subsystems::detail
