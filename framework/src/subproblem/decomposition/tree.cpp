#include "subproblem/decomposition/tree.hpp"

#include <algorithm>

namespace corbel::detail {
namespace {

/// A child's local problem is solved with dense algebra; a larger one joins its parent's.
constexpr Index most_local_variables = 64;

/// A parent's number is below its children's.
Index common_ancestor(const Hierarchy& hierarchy, Index a, Index b) {
  while (a != b) {
    Index& later = a > b ? a : b;
    later = hierarchy.parent[later];
  }
  return a;
}

/// Promotes the row's variables that lie below the point where its lines of descent fork.
void straighten(const Hierarchy& hierarchy, std::span<const Index> columns,
                std::vector<Index>& level) {
  Index deepest = 0;
  for (const Index i : columns) {
    deepest = std::max(deepest, level[i]);
  }
  Index fork = deepest;
  for (const Index i : columns) {
    if (const Index common = common_ancestor(hierarchy, deepest, level[i]); common != level[i]) {
      fork = std::min(fork, common);
    }
  }
  for (const Index i : columns) {
    level[i] = std::min(level[i], fork);
  }
}

}  // namespace

Tree::Tree(const Hierarchy& hierarchy, const Pattern& pattern, const std::vector<bool>& at_root)
    : subsystems_(static_cast<Index>(hierarchy.parent.size())),
      level_(at_root.size()),
      position_(at_root.size()) {
  for (std::size_t i = 0; i < hierarchy.owner.size(); ++i) {
    level_[i] = at_root[i] ? 0 : hierarchy.owner[i];
  }
  const auto columns = [&](Index row) {
    return std::span(pattern.columns)
        .subspan(pattern.begin(row), pattern.end(row) - pattern.begin(row));
  };
  for (Index row = 0; row < pattern.rows(); ++row) {
    straighten(hierarchy, columns(row), level_);
  }

  std::vector<Index> counts(subsystems_);
  for (const Index level : level_) {
    ++counts[level];
  }
  for (Index k = subsystems_ - 1; k > 0; --k) {
    if (counts[k] > most_local_variables) {
      counts[hierarchy.parent[k]] += counts[k];
      counts[k] = 0;
    }
  }
  std::vector<Index> stand_in(subsystems_);
  std::vector<Index> parents(subsystems_, -1);
  for (Index k = 1; k < subsystems_; ++k) {
    const Index parent = stand_in[hierarchy.parent[k]];
    stand_in[k] = counts[k] > 0 ? k : parent;
    parents[k] = counts[k] > 0 ? parent : -1;
  }
  std::fill(counts.begin(), counts.end(), 0);
  for (std::size_t i = 0; i < level_.size(); ++i) {
    level_[i] = stand_in[level_[i]];
    position_[i] = counts[level_[i]]++;
  }

  std::vector<Index> row_levels(pattern.rows());
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (const Index i : columns(row)) {
      row_levels[row] = std::max(row_levels[row], level_[i]);
    }
  }
  children_ = Buckets(parents, subsystems_);
  variables_ = Buckets(level_, subsystems_);
  rows_ = Buckets(row_levels, subsystems_);
}

}  // namespace corbel::detail
