#pragma once

#include <vector>

#include "corbel/subsystems/frame.hpp"
#include "truss/state.hpp"

namespace corbel::subsystems::detail {

/// The constraints `deflection`, `deflection_2` and so on, by node, direction and case.
void limit_displacements(Subsystem& subsystem, const Structure& structure,
                         const std::vector<TrussDesign::DisplacementLimit>& rules,
                         const StructureState& state, const Expression& displacement);

/// The constraints `drift`, `drift_2` and so on, by member, direction and case.
void limit_drifts(Subsystem& subsystem, const Structure& structure,
                  const std::vector<FrameDesign::DriftLimit>& rules, const StructureState& state,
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
