#include "subproblem/decomposition/tree.hpp"

#include <algorithm>

namespace corbel::detail {

Tree::Tree(const Hierarchy& hierarchy, const Pattern& pattern, std::vector<Index> levels)
    : subsystems_(static_cast<Index>(hierarchy.parent.size())),
      level_(std::move(levels)),
      position_(level_.size()) {
  std::vector<Index> counts(subsystems_);
  for (std::size_t i = 0; i < level_.size(); ++i) {
    position_[i] = counts[level_[i]]++;
  }
  std::vector<Index> stand_in(subsystems_);
  std::vector<Index> parents(subsystems_, -1);
  for (Index k = 1; k < subsystems_; ++k) {
    const Index parent = stand_in[hierarchy.parent[k]];
    stand_in[k] = counts[k] > 0 ? k : parent;
    parents[k] = counts[k] > 0 ? parent : -1;
  }
  std::vector<Index> row_levels(pattern.rows());
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (const Index i : pattern.row(row)) {
      row_levels[row] = std::max(row_levels[row], level_[i]);
    }
  }
  children_ = Buckets(parents, subsystems_);
  variables_ = Buckets(level_, subsystems_);
  rows_ = Buckets(row_levels, subsystems_);
}

}  // namespace corbel::detail
