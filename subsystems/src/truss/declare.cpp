#include "truss/declare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "structure/faults.hpp"
#include "truss/layout.hpp"
#include "truss/record.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

template <class Item>
std::vector<std::string> names_of(const std::vector<Item>& items, std::string Item::*name) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Item& item : items) {
    names.push_back(item.*name);
  }
  return names;
}

/// The positions of the `wanted` names among `all`; of every one if none is wanted.
std::vector<std::size_t> positions_of(const std::vector<std::string>& wanted,
                                      const std::vector<std::string>& all, std::string_view kind,
                                      const Location& where) {
  std::set<std::string> missing(wanted.begin(), wanted.end());
  std::vector<std::size_t> positions;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (wanted.empty() || missing.erase(all[k]) > 0) {
      positions.push_back(k);
    }
  }
  if (!missing.empty()) {
    throw InputError(where, fmt::format("the displacement limit refers to a missing {}: {}", kind,
                                        listed({missing.begin(), missing.end()})));
  }
  return positions;
}

/// Requires sign × stress <= limit of every member that has that limit.
TrussRecord::StressLimit limit_stress(Subsystem& subsystem, const Structure& structure,
                                      const GroupSettings& settings, GroupSettings::Key key,
                                      const std::optional<Expression>& for_all,
                                      const Expression& stress) {
  const bool tension = key == &TrussDesign::Group::tension_limit;
  TrussRecord::StressLimit rows{tension ? "tension" : "compression"};
  std::vector<std::size_t> groups;
  Subsystem::Labels labels;
  for (std::size_t entry = 0; entry < structure.members.size() * structure.cases.size(); ++entry) {
    const std::size_t group = structure.members[entry / structure.cases.size()].group;
    if (for_all || settings.has(group, key)) {
      rows.entries.push_back(entry);
      groups.push_back(group);
      labels.push_back(structure.stress_label(entry));
    }
  }
  if (!labels.empty()) {
    const Expression limited = take(stress, rows.entries);
    const Expression limit = settings.values(groups, key, for_all.value_or(0.0));
    // Engineers write a compression limit with either sign.
    subsystem.require(rows.name, std::move(labels),
                      tension ? limited <= limit : -limited <= abs(limit), structure.where);
  }
  return rows;
}

/// Where some stresses are limited, one that is not is likely an oversight.
void note_unlimited_groups(Subsystem& subsystem, const Structure& structure,
                           const std::vector<TrussRecord::StressLimit>& limits) {
  if (limits[0].entries.empty() && limits[1].entries.empty()) {
    return;
  }
  for (const TrussRecord::StressLimit& limit : limits) {
    std::vector<std::string> groups = names_of(structure.groups, &Structure::Group::name);
    for (const std::size_t entry : limit.entries) {
      groups[structure.members[entry / structure.cases.size()].group].clear();
    }
    std::erase(groups, "");
    if (!groups.empty()) {
      subsystem.note({structure.where, fmt::format("there is no {}_limit for group {}", limit.name,
                                                   listed(groups))});
    }
  }
}

/// A row entered twice makes the truss stiffer than it will be built.
void note_doubled_members(Subsystem& subsystem, const Structure& structure) {
  std::vector<std::array<std::size_t, 3>> ends_then_member;
  for (const Structure::Member& member : structure.members) {
    const auto [low, high] = std::minmax(member.nodes[0], member.nodes[1]);
    ends_then_member.push_back({low, high, ends_then_member.size()});
  }
  std::sort(ends_then_member.begin(), ends_then_member.end());
  std::vector<std::string> pairs;
  for (std::size_t k = 1; k < ends_then_member.size(); ++k) {
    const auto& a = ends_then_member[k - 1];
    const auto& b = ends_then_member[k];
    if (a[0] == b[0] && a[1] == b[1]) {
      pairs.push_back(structure.members[a[2]].id + " with " + structure.members[b[2]].id);
    }
  }
  if (!pairs.empty()) {
    subsystem.note({structure.where, "some members share both their nodes: " + listed(pairs)});
  }
}

/// A slip of the keyboard gives members a size of their own.
void note_alike_groups(Subsystem& subsystem, const Structure& structure) {
  std::unordered_map<std::string, const std::string*> first_spelling;
  std::vector<std::string> pairs;
  for (const Structure::Group& group : structure.groups) {
    if (const auto [first, is_new] =
            first_spelling.emplace(loose_spelling(group.name), &group.name);
        !is_new) {
      pairs.push_back(fmt::format("'{}' and '{}'", *first->second, group.name));
    }
  }
  if (!pairs.empty()) {
    subsystem.note({structure.where, "groups with like names are sized apart: " + listed(pairs)});
  }
}

void limit_displacement(Subsystem& subsystem, const std::string& name, const Structure& structure,
                        const TrussDesign::DisplacementLimit& rule, const AnalysedTruss& truss) {
  const Location& where = rule.where.file.empty() ? structure.where : rule.where;
  const auto nodes = names_of(structure.nodes, &Structure::Node::id);
  const auto cases = names_of(structure.cases, &Structure::LoadCase::name);
  const auto limited_cases = positions_of(rule.cases, cases, "load case", where);
  const auto axes = parse_axes(rule.directions, where);
  std::vector<std::size_t> entries;
  Subsystem::Labels labels;
  for (const std::size_t node : positions_of(rule.nodes, nodes, "node", where)) {
    for (const std::size_t c : limited_cases) {
      for (const std::size_t axis : axes) {
        if (const std::size_t entry = structure.displacement_entry(node, c) + axis;
            truss.movable[entry]) {
          entries.push_back(entry);
          labels.push_back(fmt::format("{}, {}, {}", nodes[node], "xyz"[axis], cases[c]));
        }
      }
    }
  }
  if (entries.empty()) {
    subsystem.note({where, "the displacement limit names no direction that is free to move"});
    return;
  }
  const Expression moves = take(truss.outputs.displacement, entries);
  subsystem.require(name, std::move(labels), (-rule.limit <= moves) <= rule.limit, where);
}

void declare_sections(Subsystem& subsystem, const Structure& structure, const TrussDesign& design,
                      const Materials& materials, const TrussOutputs& outputs) {
  std::vector<std::size_t> counts;
  std::vector<std::size_t> entries;
  std::vector<std::size_t> material_of_group;
  std::vector<double> lengths;
  for (const std::vector<std::size_t>& members : structure.members_by_group()) {
    material_of_group.push_back(structure.groups[counts.size()].material);
    counts.push_back(members.size() * structure.cases.size());
    for (const std::size_t m : members) {
      for (std::size_t c = 0; c < structure.cases.size(); ++c) {
        entries.push_back(structure.stress_entry(m, c));
        lengths.push_back(norm(structure.span(structure.members[m])));
      }
    }
  }
  const Location& where = structure.where;
  const std::vector<std::size_t> one_each(counts.size(), 1);
  Subsystem section = subsystem.labelled_copies(
      "section", names_of(structure.groups, &Structure::Group::name), where);
  section.deal(section_modulus, take(concat(materials.moduli), material_of_group), one_each, where);
  design.section(section, {section.deal("A", outputs.area, one_each, where),
                           section.deal("L", lengths, counts, where),
                           section.deal("stress", take(outputs.stress, entries), counts, where)});
}

}  // namespace

TrussOutputs declare_truss(Subsystem& subsystem, Structure unfinished, const TrussDesign& design,
                           const std::vector<GroupDefaults>& defaults) {
  const GroupSettings settings(unfinished, design, defaults);
  const Materials materials = settings.assign_materials(unfinished);
  const auto structure = std::make_shared<const Structure>(std::move(unfinished));

  const Expression area =
      subsystem.variables("area", names_of(structure->groups, &Structure::Group::name),
                          settings.area_range(), structure->where);
  const AnalysedTruss truss = declare_analysis(subsystem, structure, area, materials);

  TrussRecord record{.path = subsystem.path(), .structure = structure, .owns_areas = true};
  record.stress_limits = {
      limit_stress(subsystem, *structure, settings, &TrussDesign::Group::tension_limit,
                   design.tension_limit, truss.outputs.stress),
      limit_stress(subsystem, *structure, settings, &TrussDesign::Group::compression_limit,
                   design.compression_limit, truss.outputs.stress)};
  note_unlimited_groups(subsystem, *structure, record.stress_limits);
  note_doubled_members(subsystem, *structure);
  note_alike_groups(subsystem, *structure);
  for (std::size_t k = 0; k < design.displacement_limits.size(); ++k) {
    const std::string name = k == 0 ? "deflection" : fmt::format("deflection_{}", k + 1);
    limit_displacement(subsystem, name, *structure, design.displacement_limits[k], truss);
  }
  if (design.section) {
    declare_sections(subsystem, *structure, design, materials, truss.outputs);
  }
  subsystem.attach(std::move(record));
  return truss.outputs;
}

}  // namespace detail

TrussOutputs truss(Subsystem subsystem, const TrussLayout& layout, const TrussDesign& design,
                   const Location& where) {
  return detail::declare_truss(subsystem, detail::resolve(layout, where), design);
}

}  // namespace corbel::subsystems
