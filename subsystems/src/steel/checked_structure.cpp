#include "steel/checked_structure.hpp"

#include <algorithm>

#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr std::size_t members_a_task = 32;

SectionProperties blended(const SteelDefinition& definition, std::size_t group,
                          const std::vector<corbel::detail::Share>& shares) {
  if (shares.size() == 1) {
    return SectionProperties::of(definition.section(group, shares[0].option));
  }
  SectionProperties mean;
  for (const auto& [option, weight] : shares) {
    const SectionProperties own = SectionProperties::of(definition.section(group, option));
    mean.area += weight * own.area;
    for (std::size_t k = 0; k < mean.stiffness.size(); ++k) {
      mean.stiffness[k] += weight / own.stiffness[k];
    }
  }
  for (double& flexibility : mean.stiffness) {
    flexibility = 1 / flexibility;
  }
  return mean;
}

}  // namespace

CheckedStructure::CheckedStructure(std::shared_ptr<const SteelDefinition> definition,
                                   std::span<const double> given)
    : loaded(std::move(definition), given),
      analysis(loaded),
      demands(analysis),
      utilisations_(loaded.members.size() * loaded.situations.size()) {}

void CheckedStructure::check(Blend blend) {
  blend_ = std::move(blend);
  std::vector<SectionProperties> sections(blend_.size());
  for (std::size_t group = 0; group < blend_.size(); ++group) {
    sections[group] = blended(*loaded.definition, group, blend_[group]);
  }
  analysis.solve(std::move(sections));
  demands.update();
  const std::size_t situations = loaded.situations.size();
  corbel::detail::for_each_chunk(
      loaded.members.size(), members_a_task, [&](std::size_t begin, std::size_t end) {
        Demand demand;
        for (std::size_t k = begin * situations; k < end * situations; ++k) {
          if (const std::size_t member = k / situations;
              loaded.situations[k % situations].is_checked) {
            demands.find(member, analysis.response(k % situations).members[member], demand);
            utilisations_[k] = utilisation_under(member, demand);
          }
        }
      });
}

double CheckedStructure::worst_utilisation(std::size_t member) const {
  const std::size_t situations = loaded.situations.size();
  return *std::ranges::max_element(
      std::span(utilisations_).subspan(member * situations, situations));
}

double CheckedStructure::utilisation_under(std::size_t member, const Demand& demand) const {
  const std::size_t group = loaded.structure().members[member].group;
  double mean = 0;
  for (const auto& [option, weight] : blend_[group]) {
    mean += weight * demands.utilisation(member, loaded.definition->section(group, option), demand);
  }
  return mean;
}

double CheckedStructure::displacement(std::size_t entry) const {
  return analysis.response(loaded.case_of(entry)).motions[loaded.freedom_of(entry)];
}

double CheckedStructure::limited_motion(std::size_t rule, std::size_t row) const {
  const std::size_t entry = loaded.definition->motion_limits[rule].rows[row].entry;
  return limited_motion(rule, row, analysis.response(loaded.case_of(entry)).motions);
}

double CheckedStructure::limited_motion(std::size_t rule, std::size_t row,
                                        std::span<const double> motions) const {
  const auto& [label, entry, other_entry, member] =
      loaded.definition->motion_limits[rule].rows[row];
  const double own = motions[loaded.freedom_of(entry)];
  return (member ? (own - motions[loaded.freedom_of(other_entry)]) / loaded.members[*member].length
                 : own) /
         loaded.limits[rule];
}

double CheckedStructure::mass() const {
  double total = 0;
  for (std::size_t group = 0; group < blend_.size(); ++group) {
    total += loaded.densities[group] * loaded.lengths[group] * analysis.sections()[group].area;
  }
  return total;
}

Choice choice_of(const SteelDefinition& definition, std::span<const double> areas) {
  Choice choice;
  for (const SteelDefinition::Group& group : definition.groups) {
    choice.push_back(static_cast<Option>(group.nearest(areas[choice.size()])));
  }
  return choice;
}

}  // namespace corbel::subsystems::detail
