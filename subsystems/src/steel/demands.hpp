#pragma once

#include <vector>

#include "steel/steel_analysis.hpp"

namespace corbel::subsystems::detail {

/// Puts what a code checks together: a member's buckling lengths, and its forces in a situation.
class Demands {
 public:
  explicit Demands(const SteelAnalysis& analysis);

  /// After each solve, as the K of a column that sways depends on the sections around it.
  void update();

  /// Overwrites `demand`, whose storage is used again.
  void find(std::size_t member, const MemberState& state, Demand& demand) const;
  /// The greatest of any check.
  [[nodiscard]] double utilisation(std::size_t member, const SteelSection& section,
                                   const Demand& demand) const;
  void check(std::size_t member, const SteelSection& section, const Demand& demand,
             Working& working) const;

  /// K of a column that sways about one of its axes, with these sections.
  [[nodiscard]] double sway_factor(std::size_t member, std::size_t axis,
                                   const std::vector<SectionProperties>& sections) const;
  /// The groups on which that depends.
  [[nodiscard]] std::vector<std::size_t> groups_around(std::size_t member) const;

 private:
  /// G: the columns' EI/L at a node over that of the other members, about an axis.
  [[nodiscard]] double restraint_ratio(std::size_t node, const Vector& axis,
                                       const std::vector<SectionProperties>& sections) const;
  [[nodiscard]] std::array<double, 2> end_ratios(
      std::size_t member, std::size_t axis, const std::vector<SectionProperties>& sections) const;

  const SteelAnalysis& analysis_;
  const LoadedStructure& loaded_;
  /// By node: the members that are not pinned to it.
  std::vector<std::vector<std::size_t>> joined_;
  /// By member, with no forces or segments.
  std::vector<Demand> lengths_;
};

}  // namespace corbel::subsystems::detail
