#include "corbel/subsystems/truss_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "nastran/deck_model.hpp"
#include "results/deck_results.hpp"
#include "results/member_checks.hpp"
#include "results/paths.hpp"
#include "results/reanalysis.hpp"
#include "structure/attachments.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

std::vector<double> numbers_of(const PlacedTruss& truss, const Values& values, const char* name) {
  std::vector<double> numbers;
  for (const std::size_t position : truss.find(values, name)) {
    numbers.push_back(values.numbers()[position]);
  }
  return numbers;
}

std::vector<TrussResult::Node> node_results(const Structure& structure,
                                            const std::vector<double>& displacement) {
  std::vector<TrussResult::Node> nodes;
  for (std::size_t n = 0; n < structure.nodes.size(); ++n) {
    nodes.push_back({structure.nodes[n].id, structure.nodes[n].position});
    for (std::size_t c = 0; c < structure.cases.size(); ++c) {
      const double* moves = &displacement[structure.displacement_entry(n, c)];
      nodes.back().displacement.push_back({moves[0], moves[1], moves[2]});
    }
  }
  // A direction in which all nodes are held only keeps the truss in its plane.
  for (const std::vector<Structure::AtNode>& supports : structure.support_sets) {
    std::map<Vector, std::size_t> held_nodes;
    for (const Structure::AtNode& support : supports) {
      held_nodes[support.value] += support.rotation ? 0 : 1;
    }
    for (const Structure::AtNode& support : supports) {
      nodes[support.node].supported |=
          !support.rotation && held_nodes[support.value] < nodes.size();
      nodes[support.node].supported |= structure.is_frame;
    }
  }
  return nodes;
}

/// A frame's stresses are filled in later.
std::vector<TrussResult::Member> member_results(const Structure& structure,
                                                const std::vector<double>& stresses) {
  std::vector<TrussResult::Member> members;
  for (const Structure::Member& member : structure.members) {
    members.push_back({.id = member.id,
                       .group = member.group,
                       .nodes = member.nodes,
                       .length = norm(structure.span(member)),
                       .stress = std::vector<double>(structure.cases.size())});
    for (std::size_t c = 0; c < structure.cases.size() && !structure.is_frame; ++c) {
      members.back().stress[c] = stresses[structure.stress_entry(members.size() - 1, c)];
    }
  }
  return members;
}

/// Linear theory holds for displacements that are small beside the structure.
void note_large_displacements(const Location& where, std::string_view noun, TrussResult& result) {
  constexpr double large_part = 0.2;
  double span = 0;
  double largest = 0;
  std::string place;
  for (const TrussResult::Node& node : result.nodes) {
    span = std::max(span, norm(node.position - result.nodes[0].position));
    for (std::size_t c = 0; c < result.cases.size(); ++c) {
      if (norm(node.displacement[c]) > largest) {
        largest = norm(node.displacement[c]);
        place = fmt::format("node {} in case {}", node.id, result.cases[c]);
      }
    }
  }
  if (largest > large_part * span) {
    result.notes.push_back(
        {where,
         fmt::format(
             "the displacement of {} is {:.3g} on a span of {:.3g}, which is beyond a linear "
             "analysis: the {} may be nearly a mechanism",
             place, largest, span, noun)});
  }
}

std::vector<TrussResult::Group> group_results(const PlacedTruss& truss, const Analysis& analysis) {
  const bool is_frame = truss.record->structure->is_frame;
  const std::vector<double> areas =
      is_frame ? std::vector<double>(truss.record->structure->groups.size())
               : numbers_of(truss, truss.record->owns_areas ? analysis.variables : analysis.outputs,
                            "area");
  std::vector<TrussResult::Group> groups;
  for (const Structure::Group& group : truss.record->structure->groups) {
    groups.push_back({group.name, areas[groups.size()]});
  }
  for (const Values* values : {&analysis.variables, &analysis.outputs}) {
    const auto found = section_values(truss, *values);
    for (std::size_t g = 0; g < groups.size(); ++g) {
      for (const SectionValue& value : found[g]) {
        if (!value.entry) {
          groups[g].dimensions.emplace(value.name, values->numbers()[value.position]);
        }
      }
    }
  }
  for (std::size_t g = 0; g < groups.size() && is_frame; ++g) {
    const auto area = groups[g].dimensions.extract("A");
    groups[g].area = area ? area.mapped() : 0;
  }
  return groups;
}

constexpr double tie = 1e-3;

/// Several limits are often active together. The first to be offered then stands, so those that
/// depend on the load come before those of geometry.
void offer(TrussResult::Member& member, const std::string& limit, double utilisation,
           std::size_t load_case) {
  if (member.governing_limit.empty() || utilisation > member.utilisation + tie) {
    member.governing_limit = limit;
    member.governing_case = load_case;
  }
  member.utilisation = std::max(member.utilisation, utilisation);
}

void find_governing_limits(const PlacedTruss& truss, const Analysis& analysis,
                           std::vector<TrussResult::Member>& members) {
  const Structure& structure = *truss.record->structure;
  const std::size_t cases = structure.cases.size();
  for (TrussResult::Member& member : members) {
    member.governing_case = std::ranges::max_element(
                                member.stress, {}, [](double stress) { return std::abs(stress); }) -
                            member.stress.begin();
  }
  const std::vector<TrussResult::Member> unlimited = members;
  for (const TrussRecord::StressLimit& limit : truss.record->stress_limits) {
    const std::vector<std::size_t> rows = truss.find(analysis.constraints, limit.name);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      offer(members[limit.entries[k] / cases], limit.name, analysis.utilisation[rows[k]],
            limit.entries[k] % cases);
    }
  }
  const auto by_group = structure.members_by_group();
  const auto constraints = section_values(truss, analysis.constraints);
  for (std::size_t g = 0; g < by_group.size(); ++g) {
    std::map<std::string_view, std::size_t> sizes;
    for (const SectionValue& row : constraints[g]) {
      ++sizes[row.name];
    }
    // A limit on the whole group, such as a least wall, governs only where it is reached.
    std::vector<const SectionValue*> for_all;
    for (const SectionValue& row : constraints[g]) {
      const std::size_t entry = row.entry.value_or(0);
      if (sizes[row.name] == by_group[g].size() * cases && entry < sizes[row.name]) {
        offer(members[by_group[g][entry / cases]], row.name, analysis.utilisation[row.position],
              entry % cases);
      } else if (analysis.utilisation[row.position] > 1 - tie) {
        for_all.push_back(&row);
      }
    }
    for (const SectionValue* row : for_all) {
      for (const std::size_t m : by_group[g]) {
        offer(members[m], row->name, analysis.utilisation[row->position],
              unlimited[m].governing_case);
      }
    }
  }
}

TrussResult result_of(const PlacedTruss& truss, const Analysis& analysis) {
  const Structure& structure = *truss.record->structure;
  TrussResult result{
      .path = truss.prefix.substr(0, truss.prefix.rfind('.')),
      .mass = analysis.outputs[truss.prefix + "mass"],
      .nodes = node_results(structure, numbers_of(truss, analysis.outputs, "displacement")),
      .groups = group_results(truss, analysis),
      .members = member_results(structure, structure.is_frame
                                               ? std::vector<double>()
                                               : numbers_of(truss, analysis.outputs, "stress")),
      .is_frame = structure.is_frame};
  for (const Structure::LoadCase& load_case : structure.cases) {
    result.cases.push_back(load_case.name);
  }
  result.total_mass = result.mass;
  for (const Structure::Node& node : structure.nodes) {
    result.total_mass += node.mass;
  }
  add_reanalysis(truss, analysis, result);
  find_governing_limits(truss, analysis, result.members);
  if (truss.record->steel) {
    add_member_checks(truss, analysis, result);
  }
  note_large_displacements(structure.where, structure.noun(), result);
  return result;
}

}  // namespace
}  // namespace detail

std::vector<TrussResult> truss_results(const Model& model, const Analysis& analysis) {
  std::vector<TrussResult> results;
  if (!std::isnan(analysis.max_violation)) {
    for (const detail::PlacedTruss& truss : detail::place_trusses(model, analysis)) {
      results.push_back(detail::result_of(truss, analysis));
    }
    for (const detail::PlacedDeck& deck : detail::place_decks(model, analysis)) {
      results.push_back(detail::deck_result(deck, analysis));
      detail::note_large_displacements(deck.structure->file->deck.where(), "structure",
                                       results.back());
    }
  }
  return results;
}

TrussInventory truss_inventory(const Model& model) {
  const auto decks = detail::attached<detail::DeckRecord>(model);
  TrussInventory inventory{detail::attached<detail::TrussRecord>(model).size(), decks.size()};
  for (const detail::DeckRecord* record : decks) {
    inventory.trusses += record->deck ? 0 : 1;
    if (record->sizing) {
      inventory.obstacles = record->sizing->obstacles;
    }
  }
  return inventory;
}

}  // namespace corbel::subsystems
