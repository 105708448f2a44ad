#pragma once

#include <optional>
#include <string>
#include <vector>

#include "corbel/subsystems/frame.hpp"
#include "truss/state.hpp"

namespace corbel::subsystems::detail {

/// The constraints that one rule has declared.
struct LimitedMotions {
  /// Limits an entry of the displacements; or its excess over another, over a member's length.
  struct Row {
    std::string label{};
    std::size_t entry = 0;
    std::size_t other_entry = 0;
    std::optional<std::size_t> member{};
  };

  std::string name{};
  std::vector<Row> rows{};
};

/// The constraints `deflection`, `deflection_2` and so on, by node, direction and case.
std::vector<LimitedMotions> limit_displacements(
    Subsystem& subsystem, const Structure& structure,
    const std::vector<TrussDesign::DisplacementLimit>& rules, const StructureState& state,
    const Expression& displacement);

/// The constraints `drift`, `drift_2` and so on, by member, direction and case.
std::vector<LimitedMotions> limit_drifts(Subsystem& subsystem, const Structure& structure,
                                         const std::vector<FrameDesign::DriftLimit>& rules,
                                         const StructureState& state,
                                         const Expression& displacement);

template <class Item>
std::vector<std::string> names_of(const std::vector<Item>& items, std::string Item::*name) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Item& item : items) {
    names.push_back(item.*name);
  }
  return names;
}

}  // namespace corbel::subsystems::detail
