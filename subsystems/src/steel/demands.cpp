#include "steel/demands.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::subsystems::detail {
namespace {

/// G at a fixed support and at a pin, as the commentary to AISC 360-16's appendix 7 advises.
constexpr double fixed_end_ratio = 1;
constexpr double pinned_end_ratio = 10;

Demand lengths_of(const LoadedStructure& loaded, std::size_t m) {
  const DesignCode& code = loaded.definition->rules.code;
  const SteelDefinition::Group& group =
      loaded.definition->groups[loaded.structure().members[m].group];
  const MemberGeometry& geometry = loaded.members[m];
  const double unbraced = geometry.length / static_cast<double>(group.segments);
  Demand demand{.length = geometry.length,
                .unbraced_length = unbraced,
                .system_length = {geometry.length, unbraced}};
  if (!loaded.structure().is_frame) {
    demand.length_factor.fill(group.effective_length.value_or(code.effective_length));
    return demand;
  }
  // K is for the planes in which the frame itself holds the member, and no brace does.
  std::array<bool, 2> is_held = loaded.bent_planes(m);
  is_held[1] = is_held[1] && (group.segments == 1 || loaded.is_plane);
  const bool leans = geometry.pinned[0] && geometry.pinned[1];
  for (std::size_t axis = 0; axis < 2; ++axis) {
    if (is_held[axis]) {
      demand.system_length[axis] = geometry.length;
      demand.length_factor[axis] =
          group.effective_length.value_or(loaded.is_column(m) ? code.effective_length : 1);
      demand.sways[axis] = code.sway && loaded.is_column(m) && !leans && !group.effective_length;
    }
  }
  return demand;
}

}  // namespace

Demands::Demands(const SteelAnalysis& analysis)
    : analysis_(analysis), loaded_(analysis.loaded()), joined_(loaded_.positions.size()) {
  for (const Structure::Member& member : loaded_.structure().members) {
    for (std::size_t end = 0; end < 2; ++end) {
      if (!member.pinned[end]) {
        joined_[member.nodes[end]].push_back(lengths_.size());
      }
    }
    lengths_.push_back(lengths_of(loaded_, lengths_.size()));
  }
}

double Demands::restraint_ratio(std::size_t node, const Vector& axis,
                                const std::vector<SectionProperties>& sections) const {
  double held = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    held += analysis_.matrix().is_free(6 * node + 3 + k) ? 0 : axis[k] * axis[k];
  }
  if (held > 0.99) {
    return fixed_end_ratio;
  }
  double columns = 0;
  double beams = 0;
  for (const std::size_t m : joined_[node]) {
    const MemberGeometry& geometry = loaded_.members[m];
    const std::size_t group = loaded_.structure().members[m].group;
    const double inertia = sections[group].stiffness[2] * std::pow(dot(geometry.axes[1], axis), 2) +
                           sections[group].stiffness[3] * std::pow(dot(geometry.axes[2], axis), 2);
    // A beam that is pinned at its far end is half as stiff against sway.
    const double share =
        !loaded_.is_column(m) && (geometry.pinned[0] || geometry.pinned[1]) ? 0.5 : 1;
    (loaded_.is_column(m) ? columns : beams) +=
        share * loaded_.steels[group].modulus * inertia / geometry.length;
  }
  return beams > 1e-9 * columns ? columns / beams : pinned_end_ratio;
}

std::array<double, 2> Demands::end_ratios(std::size_t member, std::size_t axis,
                                          const std::vector<SectionProperties>& sections) const {
  const MemberGeometry& geometry = loaded_.members[member];
  const auto ratio_at = [&](std::size_t end) {
    return geometry.pinned[end] ? pinned_end_ratio
                                : restraint_ratio(loaded_.structure().members[member].nodes[end],
                                                  geometry.axes[1 + axis], sections);
  };
  return {ratio_at(0), ratio_at(1)};
}

/// Dumonteil's fit to the alignment chart of a sway frame.
double Demands::sway_factor(std::size_t member, std::size_t axis,
                            const std::vector<SectionProperties>& sections) const {
  const auto [a, b] = end_ratios(member, axis, sections);
  return std::sqrt((1.6 * a * b + 4 * (a + b) + 7.5) / (a + b + 7.5));
}

std::vector<std::size_t> Demands::groups_around(std::size_t member) const {
  std::vector<std::size_t> groups;
  for (const std::size_t node : loaded_.structure().members[member].nodes) {
    for (const std::size_t m : joined_[node]) {
      groups.push_back(loaded_.structure().members[m].group);
    }
  }
  std::ranges::sort(groups);
  groups.erase(std::unique(groups.begin(), groups.end()), groups.end());
  return groups;
}

void Demands::update() {
  for (std::size_t m = 0; m < lengths_.size(); ++m) {
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (lengths_[m].sways[axis]) {
        lengths_[m].restraint_ratios[axis] = end_ratios(m, axis, analysis_.sections());
        lengths_[m].length_factor[axis] = sway_factor(m, axis, analysis_.sections());
      }
    }
  }
}

void Demands::find(std::size_t member, const MemberState& state, Demand& demand) const {
  const Structure& structure = loaded_.structure();
  std::vector<Demand::Segment> storage = std::move(demand.segments);
  storage.resize(structure.is_frame
                     ? loaded_.definition->groups[structure.members[member].group].segments
                     : 0);
  demand = lengths_[member];
  demand.segments = std::move(storage);
  state.fill(demand);
}

void Demands::check(std::size_t member, const SteelSection& section, const Demand& demand,
                    Working& working) const {
  const Steel& steel = loaded_.steels[loaded_.structure().members[member].group];
  check_member({loaded_.definition->rules, steel, section, demand}, working);
}

double Demands::utilisation(std::size_t member, const SteelSection& section,
                            const Demand& demand) const {
  Working working;
  check(member, section, demand, working);
  return working.utilisation();
}

}  // namespace corbel::subsystems::detail
