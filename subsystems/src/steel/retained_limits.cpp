#include "steel/retained_limits.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::subsystems::detail {
namespace {

/// A limit is dropped below this share of its region's greatest, and a motion below this of its
/// bound.
constexpr double least_share = 0.6;
constexpr double least_motion = 0.55;
/// What an earlier violation adds to a limit's rank.
constexpr double memory = 0.05;
/// How many further demands on a group its sections are checked against, beside the extremes.
constexpr std::size_t lesser_demands = 6;

/// Compression, tension, and the moments about each axis.
std::array<double, 4> extremes_of(const MemberState& state, double length) {
  std::array<double, 4> sizes{-state.forces.axial, state.forces.axial};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const auto [a, b] = state.forces.planes[plane].ends;
    const double middle = (b - a) / 2 - state.load[1 + plane] * length * length / 8;
    sizes[2 + plane] = std::max({std::abs(a), std::abs(b), std::abs(middle)});
  }
  return sizes;
}

}  // namespace

std::size_t LimitScreen::rank(std::vector<Candidate>& candidates) {
  std::ranges::sort(candidates, {},
                    [](const Candidate& one) { return std::pair(-one.utilisation, one.number); });
  const auto are_equal = [](const Candidate& a, const Candidate& b) {
    return a.utilisation - b.utilisation <= 1e-7 * a.utilisation;
  };
  candidates.erase(std::unique(candidates.begin(), candidates.end(), are_equal), candidates.end());
  const Candidate worst = candidates.front();
  const auto is_near = [&](const Candidate& one) {
    return one.utilisation >= least_share * worst.utilisation;
  };
  const auto near_end = std::partition_point(candidates.begin(), candidates.end(), is_near);
  const auto score = [&](const Candidate& one) {
    return one.utilisation + (once_violated_.contains(one.number) ? memory : 0);
  };
  std::stable_sort(candidates.begin() + 1, near_end,
                   [&](const Candidate& a, const Candidate& b) { return score(a) > score(b); });
  if (worst.utilisation > 1) {
    once_violated_.insert(worst.number);
  }
  return std::min<std::size_t>(limits_a_region_, near_end - candidates.begin());
}

void LimitScreen::retain_strengths(std::size_t group, bool with_remainder,
                                   std::vector<RetainedLimit>& limits) {
  const LoadedStructure& loaded = structure_.loaded;
  std::vector<Candidate> candidates;
  std::array<std::pair<double, Candidate>, 4> extremes{};
  for (const std::size_t member : loaded.definition->members_by_group[group]) {
    for (std::size_t s = 0; s < loaded.situations.size(); ++s) {
      if (loaded.situations[s].is_checked) {
        candidates.push_back({{member, s},
                              structure_.utilisation(member, s),
                              member * loaded.situations.size() + s});
        const auto sizes = extremes_of(structure_.analysis.response(s).members[member],
                                       loaded.members[member].length);
        for (std::size_t k = 0; k < sizes.size(); ++k) {
          extremes[k] =
              sizes[k] > extremes[k].first ? std::pair(sizes[k], candidates.back()) : extremes[k];
        }
      }
    }
  }
  const std::size_t kept = rank(candidates);
  for (const Candidate& one : std::span(candidates).first(kept)) {
    limits.push_back({.group = group,
                      .instances = {one.instance},
                      .utilisation = one.utilisation,
                      .number = one.number});
  }
  candidates.resize(std::min(candidates.size(), kept + lesser_demands));
  for (const auto& [size, one] : extremes) {
    if (size > 0 &&
        std::ranges::find(candidates, one.number, &Candidate::number) == candidates.end()) {
      candidates.push_back(one);
    }
  }
  RetainedLimit remainder{.group = group, .is_remainder = true};
  for (const Candidate& one : std::span(candidates).subspan(kept)) {
    remainder.instances.push_back(one.instance);
    remainder.utilisation = std::max(remainder.utilisation, one.utilisation);
  }
  if (with_remainder && !remainder.instances.empty()) {
    limits.push_back(std::move(remainder));
  }
}

void LimitScreen::retain_motions(std::vector<RetainedLimit>& limits) {
  const LoadedStructure& loaded = structure_.loaded;
  std::map<std::array<std::size_t, 3>, std::vector<Candidate>> regions;
  std::size_t number = loaded.members.size() * loaded.situations.size();
  for (std::size_t rule = 0; rule < loaded.limits.size(); ++rule) {
    const std::vector<LimitedMotions::Row>& rows = loaded.definition->motion_limits[rule].rows;
    for (std::size_t k = 0; k < rows.size(); ++k, ++number) {
      // Displacements are in regions by load case.
      const std::size_t region = rows[k].member ? loaded.structure().members[*rows[k].member].group
                                                : loaded.case_of(rows[k].entry);
      const double utilisation = std::abs(structure_.limited_motion(rule, k));
      if (utilisation > least_motion || !rows[k].member) {
        regions[{rule, rows[k].entry % 3, region}].push_back({{rule, k}, utilisation, number});
      }
    }
  }
  for (auto& [region, candidates] : regions) {
    // The members of one storey drift nearly alike.
    const std::size_t kept =
        std::min(rank(candidates), std::max<std::size_t>(limits_a_region_ / 2, 2));
    for (const Candidate& one : std::span(candidates).first(kept)) {
      limits.push_back(
          {.instances = {one.instance}, .utilisation = one.utilisation, .number = one.number});
    }
  }
}

std::vector<RetainedLimit> LimitScreen::retain(bool is_discrete) {
  limits_a_region_ =
      std::clamp<std::size_t>((is_discrete ? 1000 : 600) / structure_.loaded.lengths.size(), 2, 8);
  std::vector<RetainedLimit> limits;
  for (std::size_t group = 0; group < structure_.loaded.lengths.size(); ++group) {
    retain_strengths(group, is_discrete, limits);
  }
  retain_motions(limits);
  const LoadedStructure& loaded = structure_.loaded;
  for (RetainedLimit& limit : limits) {
    const auto [item, within] = limit.instances.front();
    limit.situation =
        limit.group ? within
                    : loaded.case_of(loaded.definition->motion_limits[item].rows[within].entry);
  }
  return limits;
}

}  // namespace corbel::subsystems::detail
