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

  /// Whether the section is within the bounds that the analysis has for the slot's variables.
  [[nodiscard]] bool admits(const StockSection& section, const Analysis& analysis) const;
};

/// Truss by truss, one for each group. Throws InputError unless the model has trusses that own
/// their areas.
std::vector<Slot> find_slots(const Model& model, const Analysis& analysis);

/// Throws InputError if a slot admits no section of the catalogue.
void check_bounds(const std::vector<Slot>& slots, const std::vector<StockSection>& catalogue,
                  const Analysis& analysis, const Location& where);

}  // namespace corbel::subsystems::detail
