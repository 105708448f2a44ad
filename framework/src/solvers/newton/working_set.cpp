#include "solvers/newton/working_set.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "numerics/parallel/chunks.hpp"

namespace corbel::detail::newton {
namespace {

/// The highest rows that are kept of a region, and of those that read no variable. Where more are
/// nearly active, a few times as many are.
constexpr std::size_t most_in_region = 24;
constexpr std::size_t most_in_run = 6;
constexpr std::size_t most_global = 300;
constexpr double nearly_active = -0.1;
constexpr std::size_t crowding = 4;
/// This many neighbouring rows of one region are a run.
constexpr Index shortest_run = 12;
/// A ratio joins once its demand is this part of its capacity.
constexpr double joining_demand = 0.1;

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

/// Gives each run a region from `next` on, if most rows of the regions lie in runs.
/// Returns the number of regions.
Index separate_runs(std::vector<Index>& regions, Index next) {
  std::vector<Index> separated = regions;
  const Index global = next - 1;
  std::ptrdiff_t balance = 0;
  for (auto first = separated.begin(); first != separated.end();) {
    const auto end = std::find_if(first, separated.end(),
                                  [own = *first](Index region) { return region != own; });
    if (*first >= 0 && *first < global) {
      const bool is_run = end - first >= shortest_run;
      balance += is_run ? end - first : first - end;
      std::fill(first, is_run ? end : first, next);
      next += is_run ? 1 : 0;
    }
    first = end;
  }
  if (balance <= 0) {
    return global + 1;
  }
  regions = std::move(separated);
  return next;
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
      values.begin() + static_cast<Index>(std::min(crowding * count, values.size() - 1));
  std::nth_element(last, limit, values.end(), std::greater());
  return std::max(*limit, nearly_active);
}

}  // namespace

WorkingSet::WorkingSet(const LiftedDerivatives& lifted, std::span<const RowKind> kinds)
    : global_region_(lifted.variables), retained_(kinds.size(), 1) {
  std::vector<Index> regions = regions_of(lifted, kinds);
  region_count_ = separate_runs(regions, global_region_ + 1);
  regions_ = Buckets(regions, region_count_);
}

bool WorkingSet::choose(std::span<const double> rows, bool prunes) {
  const double knee = tactics().knee;
  const double no_demand = std::log(knee) - 1;
  const double joining_level = no_demand + joining_demand / knee;
  std::atomic<bool> has_changed = false;
  for_each_chunk(region_count_, 32, [&](std::size_t begin, std::size_t end) {
    std::vector<double> values;
    for (auto region = static_cast<Index>(begin); region < static_cast<Index>(end); ++region) {
      const std::size_t count = region > global_region_
                                    ? most_in_run
                                    : (region == global_region_ ? most_global : most_in_region);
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
