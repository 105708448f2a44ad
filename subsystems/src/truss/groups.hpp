#pragma once

#include <optional>
#include <vector>

#include "truss/analysis.hpp"

namespace corbel::subsystems::detail {

/// What a group has where neither its own settings nor the truss's say, as from a deck.
struct GroupDefaults {
  double area_start = 0;
  double modulus = 0;
  double density = 0;
};

/// Each group's settings: its own where it has them, and otherwise the truss's.
class GroupSettings {
 public:
  using Key = std::optional<double> TrussDesign::Group::*;

  /// `defaults` are by group, or empty. Throws InputError for a group that no member is in, and
  /// for a value out of range.
  GroupSettings(const Structure& structure, const TrussDesign& design,
                const std::vector<GroupDefaults>& defaults);

  [[nodiscard]] bool has(std::size_t group, Key key) const {
    return (own_[group].*key).has_value();
  }
  [[nodiscard]] const std::vector<TrussDesign::Group>& groups() const { return own_; }
  /// A list with an entry for each of `groups`.
  [[nodiscard]] Expression values(const std::vector<std::size_t>& groups, Key key,
                                  const Expression& otherwise) const;

  /// Lists over all groups. Areas stay positive whatever their lower bound.
  [[nodiscard]] Range area_range() const;
  /// Gives each of the structure's groups its material.
  Materials assign_materials(Structure& structure) const;

 private:
  void take_defaults(const std::vector<GroupDefaults>& defaults);

  const TrussDesign& design_;
  Location where_;
  std::vector<TrussDesign::Group> own_;
};

}  // namespace corbel::subsystems::detail
