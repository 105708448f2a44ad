#include "steel/slope_memory.hpp"

#include <cmath>

#include "steel/sensitivities.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Slopes serve until the changes that they predict add up to this much of a utilisation.
constexpr double stale_change = 0.04;
constexpr int most_uses_of_determinacies = 8;

}  // namespace

bool SlopeMemory::Entry::serves(const RetainedLimit& limit, const Sections& now) const {
  double change = std::abs(limit.utilisation - utilisation);
  for (const auto& [group, by] : slopes) {
    const std::array<double, 4>& before = (*sections)[group].stiffness;
    if (before == now[group].stiffness) {
      continue;
    }
    if (group == limit.group) {
      return false;
    }
    for (std::size_t k = 0; k < before.size(); ++k) {
      change += std::abs(by[k] * std::log(now[group].stiffness[k] / before[k]));
    }
  }
  return change < stale_change;
}

void SlopeMemory::differentiate(const CheckedStructure& structure,
                                std::vector<RetainedLimit>& limits, bool afresh) {
  const auto now = std::make_shared<const Sections>(structure.analysis.sections());
  std::vector<const RetainedLimit*> renewed;
  for (RetainedLimit& limit : limits) {
    if (limit.is_remainder) {
      continue;
    }
    if (const auto known = entries_.find(limit.number);
        !afresh && known != entries_.end() && known->second.serves(limit, *now)) {
      limit.slopes = known->second.slopes;
    } else {
      renewed.push_back(&limit);
    }
  }
  find_slopes(structure, limits);
  if (afresh) {
    entries_.clear();
    uses_of_determinacies_ = 0;
    return;
  }
  for (const RetainedLimit* limit : renewed) {
    entries_[limit->number] = {now, limit->utilisation, limit->slopes};
  }
}

const std::vector<std::array<double, 4>>& SlopeMemory::determinacies_of(
    const CheckedStructure& structure) {
  if (uses_of_determinacies_++ % most_uses_of_determinacies == 0) {
    determinacies_ = determinacies(structure);
  }
  return determinacies_;
}

}  // namespace corbel::subsystems::detail
