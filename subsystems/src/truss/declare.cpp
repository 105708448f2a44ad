#include "truss/declare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "model/state_component.hpp"
#include "structure/faults.hpp"
#include "truss/layout.hpp"
#include "truss/motion_limits.hpp"
#include "truss/record.hpp"
#include "truss/section_batches.hpp"
#include "truss/spectral_limits.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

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

void declare_sections(Subsystem& subsystem, const Structure& structure, const TrussDesign& design,
                      const SectionBatches& sections, const Materials& materials,
                      const TrussOutputs& outputs) {
  const Location& where = structure.where;
  for (const SectionBatches::Batch& batch : sections.batches()) {
    const auto& fill =
        batch.name == SectionBatches::usual ? design.section : design.sections.at(batch.name);
    if (!fill && structure.section_formulas.empty()) {
      continue;
    }
    sections.declare(subsystem, batch, materials, [&](Subsystem& section) {
      const Bars bars{
          section.deal("A", batch.share_of(outputs.area, structure.groups.size()),
                       std::vector<std::size_t>(batch.groups.size(), 1), where),
          section.deal("L", member_lengths(structure, batch.members), batch.counts, where),
          section.deal("stress", take(outputs.stress, batch.entries), batch.counts, where)};
      corbel::detail::delegate_to(section, outputs.area, batch.groups);
      if (fill) {
        fill(section, bars);
      }
    });
  }
}

}  // namespace

void note_slips(Subsystem& subsystem, const Structure& structure) {
  note_doubled_members(subsystem, structure);
  note_alike_groups(subsystem, structure);
}

Structure resolve_in(Subsystem& subsystem, const TrussLayout& layout, const Location& where,
                     Joints joints) {
  std::vector<Diagnostic> notes;
  Structure structure = resolve(layout, where, joints, notes);
  for (const Diagnostic& remark : notes) {
    subsystem.note(remark);
  }
  return structure;
}

TrussOutputs declare_truss(Subsystem& subsystem, Structure unfinished, const TrussDesign& design,
                           const std::vector<GroupDefaults>& defaults) {
  const GroupSettings settings(unfinished, design, defaults);
  const Materials materials = settings.assign_materials(unfinished);
  const auto structure = std::make_shared<const Structure>(std::move(unfinished));

  const Expression area =
      subsystem.variables("area", names_of(structure->groups, &Structure::Group::name),
                          settings.area_range(), structure->where);
  corbel::detail::delegate(subsystem, area);
  const SectionBatches sections(*structure, settings, keys_of(design.sections));
  const SpectralLimits spectral{design.frequency_limits, design.buckling_limit};
  const AnalysedTruss truss =
      declare_analysis(subsystem, structure, area, materials,
                       spectral.wanted(*structure, design.lumped_mass), sections.section_loads());

  TrussRecord record{.path = subsystem.path(),
                     .structure = structure,
                     .owns_areas = true,
                     .state = truss.state,
                     .section_names = sections.names()};
  record.stress_limits = {
      limit_stress(subsystem, *structure, settings, &TrussDesign::Group::tension_limit,
                   design.tension_limit, truss.outputs.stress),
      limit_stress(subsystem, *structure, settings, &TrussDesign::Group::compression_limit,
                   design.compression_limit, truss.outputs.stress)};
  note_unlimited_groups(subsystem, *structure, record.stress_limits);
  note_slips(subsystem, *structure);
  limit_displacements(subsystem, *structure, design.displacement_limits, truss.state,
                      truss.outputs.displacement);
  spectral.declare(subsystem, *structure, truss.state);
  declare_sections(subsystem, *structure, design, sections, materials, truss.outputs);
  subsystem.attach(std::move(record));
  return truss.outputs;
}

}  // namespace detail

TrussOutputs truss(Subsystem subsystem, const TrussLayout& layout, const TrussDesign& design,
                   const Location& where) {
  return detail::declare_truss(
      subsystem, detail::resolve_in(subsystem, layout, where, detail::Joints::pinned), design);
}

}  // namespace corbel::subsystems
