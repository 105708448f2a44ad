#include "solvers/newton/working_set.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "numerics/parallel/chunks.hpp"
#include "numerics/tune.hpp"

namespace corbel::detail::newton {
namespace {

/// The highest rows that are kept of a region, and of those that read no variable. Where more are
/// nearly active, a few times as many are.
constexpr std::size_t most_in_region = 24;
constexpr std::size_t most_global = 300;
constexpr double nearly_active = -0.1;
constexpr std::size_t crowding = 4;
/// A ratio at these levels has a tenth of its capacity as its demand, and none.
const double no_demand = std::log1p(-TUNE("LG", 0)) - 1;
const double joining_level = no_demand + 0.1 / (1 - TUNE("LG", 0));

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
  // A long run of rows is one way of failing, all over one panel.
  Index next = lifted.variables + 1;
  for (auto first = regions.begin(); first != regions.end();) {
    const auto end = std::find_if(first, regions.end(), [&](Index region) { return region != *first; });
    if (*first >= 0 && *first < lifted.variables && end - first >= TUNE("RUN", 12)) {
      std::fill(first, end, next++);
    }
    first = end;
  }
  return regions;
}

/// The value above which a region's rows are wanted.
double threshold(std::vector<double>& values, std::size_t count) {
  if (values.size() <= count) {
    return -HUGE_VAL;
  }
  const auto last = values.begin() + static_cast<Index>(count);
  std::nth_element(values.begin(), last, values.end(), std::greater());
  if (*last <= nearly_active) {
    return *last;
  }
  const auto limit =
      values.begin() + static_cast<Index>(std::min((size_t)TUNE("CR", 4) * count, values.size() - 1));
  std::nth_element(last, limit, values.end(), std::greater());
  return std::max(*limit, nearly_active);
}

}  // namespace

WorkingSet::WorkingSet(const LiftedDerivatives& lifted, std::span<const RowKind> kinds)
    : global_region_(lifted.variables), retained_(kinds.size(), 1) {
  const std::vector<Index> regions = regions_of(lifted, kinds);
  region_count_ = 1 + std::max(global_region_, regions.empty() ? 0 : *std::ranges::max_element(regions));
  regions_ = Buckets(regions, region_count_);
}

bool WorkingSet::choose(std::span<const double> rows, bool prunes) {
  std::atomic<bool> has_changed = false;
  for_each_chunk(region_count_, 32, [&](std::size_t begin, std::size_t end) {
    std::vector<double> values;
    for (auto region = static_cast<Index>(begin); region < static_cast<Index>(end); ++region) {
      const std::size_t count = region > global_region_ ? (size_t)TUNE("LR", 4) : region == global_region_ ? most_global : (size_t)TUNE("MR", 24);
      values.clear();
      for (const Index row : regions_[region]) {
        values.push_back(rows[row]);
      }
      const double least = std::max(threshold(values, count), joining_level);
      for (const Index row : regions_[region]) {
        const bool stays = retained_[row] != 0 && !prunes && rows[row] > no_demand;
        const auto wanted = static_cast<char>(rows[row] > least || stays);
        if (std::exchange(retained_[row], wanted) != wanted) {
          has_changed = true;
        }
      }
    }
  });
  return has_changed;
}

}  // namespace corbel::detail::newton
