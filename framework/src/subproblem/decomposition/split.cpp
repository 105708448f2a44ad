#include "subproblem/decomposition/split.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

#include "subproblem/coordination/child_layout.hpp"

namespace corbel::detail {
namespace {

/// A cut comes from dense algebra. A larger child is priced instead.
constexpr Index most_cutting_variables = 64;
constexpr Index most_tied_children = 8;

class Splitter {
 public:
  Splitter(const Hierarchy& hierarchy, Index variables)
      : parent_(hierarchy.parent),
        node_(hierarchy.designer.empty() ? hierarchy.owner : hierarchy.designer),
        nodes_(static_cast<Index>(parent_.size())),
        counts_(nodes_),
        is_priced_(nodes_),
        first_(nodes_),
        extent_(nodes_, 1) {
    node_.resize(variables);
    for (const Index node : node_) {
      ++counts_[node];
    }
    for (Index node = nodes_ - 1; node > 0; --node) {
      extent_[parent_[node]] += extent_[node];
    }
    std::vector<Index> next(nodes_, 1);
    for (Index node = 1; node < nodes_; ++node) {
      first_[node] = first_[parent_[node]] + next[parent_[node]];
      next[parent_[node]] += extent_[node];
    }
  }

  void find_priced(const Pattern& pattern, const std::vector<RowKind>& kinds,
                   const std::vector<bool>& in_objective) {
    for (std::size_t i = 0; i < node_.size(); ++i) {
      if (in_objective.empty() || in_objective[i] || counts_[node_[i]] > most_cutting_variables) {
        is_priced_[node_[i]] = true;
      }
    }
    for (Index j = 0; j < pattern.rows(); ++j) {
      if (kinds[j] == RowKind::equality || !is_one_line(pattern.row(j))) {
        for (const Index i : pattern.row(j)) {
          is_priced_[node_[i]] = true;
        }
      } else {
        own_rows_.push_back(j);
      }
    }
    is_priced_[0] = true;
    for (Index node = nodes_ - 1; node > 0; --node) {
      is_priced_[parent_[node]] = is_priced_[parent_[node]] || is_priced_[node];
    }
  }

  void assign(const Pattern& pattern, Split& split) const {
    const std::vector<std::pair<Index, Index>> ties = find_ties(pattern);
    const std::vector<bool> coordinates = find_coordinators(ties);
    boost::disjoint_sets_with_storage<> sets(nodes_);
    std::vector<Index> sizes = counts_;
    for (const auto& [ancestor, descendant] : ties) {
      const auto a = sets.find_set(ancestor);
      const auto b = sets.find_set(descendant);
      const Index both = sizes[a] + sizes[b];
      if (a != b && both <= most_child_variables && !coordinates[ancestor] &&
          !coordinates[descendant]) {
        sets.link(a, b);
        sizes[a] = sizes[b] = both;
      }
    }
    std::vector<Index> child_of(nodes_, Blocks::linking);
    for (std::size_t i = 0; i < node_.size(); ++i) {
      const Index node = node_[i];
      if (!is_priced_[node]) {
        split.level[i] = node;
        split.cutting_children += static_cast<Index>(std::exchange(child_of[node], 0) != 0);
      } else if (coordinates[node]) {
        ++split.root_variables;
      } else {
        Index& child = child_of[sets.find_set(node)];
        child = child == Blocks::linking ? split.priced_children++ : child;
        split.priced_child[i] = child;
      }
    }
  }

 private:
  [[nodiscard]] bool is_one_line(std::span<const Index> columns) const {
    Index deepest = 0;
    for (const Index i : columns) {
      deepest = std::max(deepest, node_[i]);
    }
    return std::all_of(columns.begin(), columns.end(), [&](Index i) {
      const Index below = first_[deepest] - first_[node_[i]];
      return below >= 0 && below < extent_[node_[i]];
    });
  }

  /// The pairs of a priced subsystem and a priced descendant that some row reads together.
  [[nodiscard]] std::vector<std::pair<Index, Index>> find_ties(const Pattern& pattern) const {
    std::vector<std::pair<Index, Index>> ties;
    for (const Index j : own_rows_) {
      Index deepest = 0;
      for (const Index i : pattern.row(j)) {
        deepest = is_priced_[node_[i]] ? std::max(deepest, node_[i]) : deepest;
      }
      for (const Index i : pattern.row(j)) {
        if (node_[i] != 0 && node_[i] < deepest) {
          ties.emplace_back(node_[i], deepest);
        }
      }
    }
    std::sort(ties.begin(), ties.end());
    ties.erase(std::unique(ties.begin(), ties.end()), ties.end());
    return ties;
  }

  /// A subsystem that holds all the others stands in for the root, however few they are.
  [[nodiscard]] std::vector<bool> find_coordinators(
      const std::vector<std::pair<Index, Index>>& ties) const {
    std::vector<Index> tied(nodes_);
    for (const auto& tie : ties) {
      ++tied[tie.first];
    }
    std::vector<Index> branches(nodes_);
    std::vector<bool> is_trunk(nodes_, true);
    for (Index node = 1; node < nodes_; ++node) {
      branches[parent_[node]] += static_cast<Index>(is_priced_[node]);
    }
    std::vector<bool> coordinates(nodes_, true);
    for (Index node = 1; node < nodes_; ++node) {
      is_trunk[node] = is_trunk[parent_[node]] && branches[parent_[node]] == 1;
      coordinates[node] =
          branches[node] > 1 && tied[node] > (is_trunk[node] ? 1 : most_tied_children);
    }
    return coordinates;
  }

  const std::vector<Index>& parent_;
  std::vector<Index> node_;
  Index nodes_;
  std::vector<Index> counts_;
  std::vector<bool> is_priced_;
  /// Each node's place in preorder, and the size of its subtree.
  std::vector<Index> first_;
  std::vector<Index> extent_;
  /// The inequalities that read one line of descent.
  std::vector<Index> own_rows_;
};

}  // namespace

Split::Split(const Hierarchy& hierarchy, const Pattern& pattern, const std::vector<RowKind>& kinds,
             const std::vector<bool>& in_objective, Index variables)
    : level(variables), priced_child(variables, Blocks::linking) {
  Splitter splitter(hierarchy, variables);
  splitter.find_priced(pattern, kinds, in_objective);
  splitter.assign(pattern, *this);
}

Blocks blocks_of(const Pattern& pattern, std::vector<Index> child_of_variable, Index children) {
  Blocks blocks{children, std::move(child_of_variable),
                std::vector(pattern.rows(), Blocks::linking)};
  for (Index j = 0; j < pattern.rows(); ++j) {
    Index own = Blocks::linking;
    const auto agrees = [&](Index i) {
      const Index child = blocks.of_variable[i];
      own = own == Blocks::linking ? child : own;
      return child == Blocks::linking || child == own;
    };
    blocks.of_row[j] = std::ranges::all_of(pattern.row(j), agrees) ? own : Blocks::linking;
  }
  return blocks;
}

}  // namespace corbel::detail
