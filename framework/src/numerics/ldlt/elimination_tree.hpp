#pragma once

#include <vector>

#include "numerics/ldlt/symbolic.hpp"

namespace corbel::detail {

/// An order of elimination for a graph, rearranged so that each subtree of its elimination tree is
/// a range.
struct EliminationTree {
  EliminationTree(const Pattern& graph, std::vector<Index> given);

  std::vector<Index> order;
  std::vector<Index> ranks;
  std::vector<Index> parent;
  std::vector<Index> first_descendant;
  /// The entries in each column of L, with the diagonal.
  std::vector<Index> heights;
  double flops = 0;

 private:
  void find_parents(const Pattern& graph);
  void put_in_postorder();
  void count_columns(const Pattern& graph);
};

EliminationTree choose_tree(const Pattern& graph, SymbolicFactor::Ordering ordering);

}  // namespace corbel::detail
