#include "solvers/newton/working_set.hpp"

#include <algorithm>
#include <atomic>

#include "numerics/parallel/chunks.hpp"

namespace corbel::detail::newton {
namespace {

/// The highest rows that are kept of a region, and of those that read no variable. Where more are
/// nearly active, a few times as many are.
constexpr std::size_t most_in_region = 24;
constexpr std::size_t most_global = 300;
constexpr double nearly_active = -0.1;
constexpr std::size_t crowding = 4;

/// By row; negative for one that is always retained.
std::vector<Index> regions_of(const LiftedDerivatives& lifted, std::span<const RowKind> kinds) {
  std::vector<Index> regions(kinds.size(), -1);
  for (Index j = 0; j < std::ssize(kinds); ++j) {
    const auto columns = lifted.jacobian.pattern.row(j);
    if (kinds[j] == RowKind::inequality && !columns.empty() &&
        std::ranges::max(columns) >= lifted.variables) {
      regions[j] = std::min(std::ranges::min(columns), lifted.variables);
    }
  }
  return regions;
}

}  // namespace

WorkingSet::WorkingSet(const LiftedDerivatives& lifted, std::span<const RowKind> kinds)
    : regions_(regions_of(lifted, kinds), lifted.variables + 1),
      region_count_(lifted.variables + 1),
      retained_(kinds.size(), 1) {}

bool WorkingSet::choose(std::span<const double> rows, bool prunes) {
  std::atomic<bool> has_grown = false;
  for_each_chunk(region_count_, 32, [&](std::size_t begin, std::size_t end) {
    std::vector<double> values;
    for (auto region = static_cast<Index>(begin); region < static_cast<Index>(end); ++region) {
      const std::size_t count = region + 1 == region_count_ ? most_global : most_in_region;
      if (regions_[region].size() <= count) {
        continue;
      }
      values.clear();
      for (const Index row : regions_[region]) {
        values.push_back(rows[row]);
      }
      const auto last = values.begin() + static_cast<Index>(count);
      std::nth_element(values.begin(), last, values.end(), std::greater());
      double least = *last;
      if (least > nearly_active) {
        const auto limit =
            values.begin() + static_cast<Index>(std::min(crowding * count, values.size() - 1));
        std::nth_element(last, limit, values.end(), std::greater());
        least = std::max(*limit, nearly_active);
      }
      for (const Index row : regions_[region]) {
        if (rows[row] > least && retained_[row] == 0) {
          has_grown = true;
        }
        retained_[row] = static_cast<char>(rows[row] > least || (!prunes && retained_[row] != 0));
      }
    }
  });
  return has_grown;
}

}  // namespace corbel::detail::newton
