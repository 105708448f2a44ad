#pragma once

#include <string>
#include <utility>
#include <vector>

#include "corbel/subsystems/stock.hpp"

namespace corbel::subsystems::detail {

/// A group that takes one stock section, and its positions in the model's analyses.
struct Slot {
  std::string path{};
  /// Among the variables.
  std::size_t area = 0;
  std::vector<std::pair<std::string, std::size_t>> dimensions{};
  /// The constraints on its own members' stress and on its section.
  std::vector<std::size_t> own_limits{};
};

/// Truss by truss, one for each group. Throws InputError unless the model has trusses that own
/// their areas.
std::vector<Slot> find_slots(const Model& model, const Analysis& analysis);

}  // namespace corbel::subsystems::detail
