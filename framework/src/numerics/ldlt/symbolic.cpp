#include "numerics/ldlt/symbolic.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/buckets.hpp"
#include "numerics/ldlt/ordering.hpp"

namespace corbel::detail {
namespace {

using Supernode = SymbolicFactor::Supernode;

/// Nested dissection takes about as long as this many flops for each entry of the matrix.
constexpr double dissection_cost = 400;
/// Less work than this is not worth a task.
constexpr double least_task_flops = 2e6;
/// The bottom of the tree is cut into about this many tasks.
constexpr double subtree_tasks = 128;

/// Both triangles, without the diagonal.
Pattern adjacency_graph(const Pattern& pattern) {
  Pattern graph;
  graph.starts.assign(pattern.rows() + 2, 0);
  const auto for_each_edge = [&](auto&& use) {
    for (Index row = 0; row < pattern.rows(); ++row) {
      for (const Index column : pattern.row(row)) {
        if (column != row) {
          use(row, column);
          use(column, row);
        }
      }
    }
  };
  for_each_edge([&](Index from, Index) { ++graph.starts[from + 2]; });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.columns.resize(graph.starts.back());
  for_each_edge([&](Index from, Index to) { graph.columns[graph.starts[from + 1]++] = to; });
  graph.starts.pop_back();
  return graph;
}

std::vector<Index> ranks_of(const std::vector<Index>& order) {
  std::vector<Index> ranks(order.size());
  for (Index k = 0; k < static_cast<Index>(order.size()); ++k) {
    ranks[order[k]] = k;
  }
  return ranks;
}

/// An order, rearranged so that each subtree of its elimination tree is a range.
struct EliminationTree {
  EliminationTree(const Pattern& graph, std::vector<Index> given) : order(std::move(given)) {
    find_parents(graph);
    put_in_postorder();
    count_columns(graph);
  }

  /// Liu's algorithm, with path compression.
  void find_parents(const Pattern& graph) {
    ranks = ranks_of(order);
    parent.assign(order.size(), -1);
    std::vector<Index> ancestor(order.size(), -1);
    for (Index j = 0; j < graph.rows(); ++j) {
      for (const Index neighbour : graph.row(order[j])) {
        for (Index i = ranks[neighbour]; i >= 0 && i < j;) {
          const Index next = std::exchange(ancestor[i], j);
          parent[i] = next < 0 ? j : parent[i];
          i = next;
        }
      }
    }
  }

  void put_in_postorder() {
    const auto size = static_cast<Index>(order.size());
    std::vector<Index> descendants(size, 1);
    for (Index j = 0; j < size; ++j) {
      if (parent[j] >= 0) {
        descendants[parent[j]] += descendants[j];
      }
    }
    // Each vertex takes the top of what is left of its parent's range.
    std::vector<Index> place(size);
    std::vector<Index> free_end(size);
    Index roots_end = size;
    for (Index j = size - 1; j >= 0; --j) {
      Index& end = parent[j] < 0 ? roots_end : free_end[parent[j]];
      free_end[j] = place[j] = end - 1;
      end -= descendants[j];
    }
    const std::vector<Index> old_order = order;
    const std::vector<Index> old_parent = parent;
    first_descendant.resize(size);
    for (Index j = 0; j < size; ++j) {
      order[place[j]] = old_order[j];
      parent[place[j]] = old_parent[j] < 0 ? -1 : place[old_parent[j]];
      first_descendant[place[j]] = place[j] + 1 - descendants[j];
    }
    ranks = ranks_of(order);
  }

  /// Gilbert, Ng and Peyton's method: row i of L is a subtree, which counts +1 at each of its
  /// leaves, and -1 where the paths of consecutive leaves meet and above its root.
  void count_columns(const Pattern& graph) {
    const auto size = static_cast<Index>(order.size());
    heights.assign(size, 0);
    std::vector<Index> last_leaf(size, -1);
    std::vector<Index> finished(size);
    std::iota(finished.begin(), finished.end(), 0);
    const auto open_ancestor = [&](Index j) {
      while (finished[j] != j) {
        j = finished[j] = finished[finished[j]];
      }
      return j;
    };
    for (Index j = 0; j < size; ++j) {
      heights[j] += static_cast<Index>(first_descendant[j] == j);
      for (const Index neighbour : graph.row(order[j])) {
        if (const Index i = ranks[neighbour]; i > j && last_leaf[i] < first_descendant[j]) {
          ++heights[j];
          if (const Index previous = std::exchange(last_leaf[i], j); previous >= 0) {
            --heights[open_ancestor(previous)];
          }
        }
      }
      if (parent[j] >= 0) {
        --heights[parent[j]];
        finished[j] = parent[j];
      }
    }
    for (Index j = 0; j < size; ++j) {
      if (parent[j] >= 0) {
        heights[parent[j]] += heights[j];
      }
      flops += static_cast<double>(heights[j]) * heights[j];
    }
  }

  std::vector<Index> order;
  std::vector<Index> ranks;
  std::vector<Index> parent;
  std::vector<Index> first_descendant;
  /// The entries in each column of L, with the diagonal.
  std::vector<Index> heights;
  double flops = 0;
};

EliminationTree choose_tree(const Pattern& graph, SymbolicFactor::Ordering ordering) {
  using Ordering = SymbolicFactor::Ordering;
  if (ordering == Ordering::nested_dissection && graph.entries() > 0) {
    return {graph, nested_dissection_order(graph)};
  }
  EliminationTree tree(graph, minimum_degree_order(graph));
  if (ordering == Ordering::best && graph.entries() > 0 &&
      tree.flops > dissection_cost * graph.entries()) {
    if (EliminationTree other(graph, nested_dissection_order(graph)); other.flops < tree.flops) {
      return other;
    }
  }
  return tree;
}

/// A column joins the supernode before it if that costs few stored zeros.
std::vector<Supernode> gather_columns(const EliminationTree& tree) {
  std::vector<Supernode> nodes;
  Index zeros = 0;
  for (Index column = 0; column < static_cast<Index>(tree.order.size()); ++column) {
    const Index height = tree.heights[column];
    if (column > 0 && tree.parent[column - 1] == column) {
      Supernode& last = nodes.back();
      zeros += last.width * (height + 1 - tree.heights[column - 1]);
      if (last.width < widest_supernode && zeros <= 16 + last.width * height / 8) {
        last.height = last.width++ + height;
        continue;
      }
    }
    zeros = 0;
    nodes.push_back({.first_column = column, .width = 1, .height = height});
  }
  return nodes;
}

/// A supernode's rows are those of its columns in the matrix, and those of its children.
void find_rows(SymbolicFactor& factor, const Pattern& graph, const EliminationTree& tree,
               const Buckets& children) {
  std::vector<Index> marked(factor.size(), -1);
  std::vector<Index>& rows = factor.rows;
  for (Index s = 0; s < static_cast<Index>(factor.supernodes.size()); ++s) {
    Supernode& node = factor.supernodes[s];
    node.first_row = rows.size();
    node.offset = factor.entries;
    factor.entries += static_cast<std::size_t>(node.height) * node.width;
    const auto add = [&](Index row) {
      if (row >= node.first_column && std::exchange(marked[row], s) != s) {
        rows.push_back(row);
      }
    };
    for (Index column = node.first_column; column < node.first_column + node.width; ++column) {
      add(column);
      for (const Index neighbour : graph.row(tree.order[column])) {
        add(tree.ranks[neighbour]);
      }
    }
    for (const Index child : children[s]) {
      const Supernode& below = factor.supernodes[child];
      for (Index k = below.width; k < below.height; ++k) {
        add(rows[below.first_row + k]);
      }
    }
    std::sort(rows.begin() + static_cast<std::ptrdiff_t>(node.first_row), rows.end());
  }
}

void list_updates(SymbolicFactor& factor, const std::vector<Index>& supernode_of) {
  factor.updates.resize(factor.supernodes.size());
  for (Index s = 0; s < static_cast<Index>(factor.supernodes.size()); ++s) {
    const Supernode& node = factor.supernodes[s];
    for (Index k = node.width; k < node.height; ++k) {
      auto& updates = factor.updates[supernode_of[factor.rows[node.first_row + k]]];
      if (updates.empty() || updates.back().from != s) {
        updates.push_back({s, k, k});
      }
      ++updates.back().end;
    }
  }
}

/// Light subtrees are the first stage. Every supernode above them is a task of its own.
void plan_stages(SymbolicFactor& factor, const std::vector<Index>& parent) {
  const auto count = static_cast<Index>(parent.size());
  std::vector<double> work(count);
  for (Index s = 0; s < count; ++s) {
    const Supernode& node = factor.supernodes[s];
    work[s] += static_cast<double>(node.height) * node.height * node.width;
    if (parent[s] >= 0) {
      work[parent[s]] += work[s];
    }
  }
  const double light = std::max(least_task_flops, factor.flops / subtree_tasks);
  std::vector<std::size_t> stage(count);
  double filled = light;
  factor.stages.resize(1);
  for (Index s = 0; s < count; ++s) {
    if (work[s] > light) {
      factor.stages.resize(std::max(factor.stages.size(), ++stage[s] + 1));
      factor.stages[stage[s]].push_back({s, s + 1});
      filled = light;
    } else {
      if (filled >= light) {
        factor.stages[0].push_back({s, s});
        filled = 0;
      }
      ++factor.stages[0].back().end;
      const bool ends_subtree = parent[s] < 0 || work[parent[s]] > light;
      filled += ends_subtree ? work[s] : 0;
    }
    if (parent[s] >= 0) {
      stage[parent[s]] = std::max(stage[parent[s]], stage[s]);
    }
  }
}

void find_later_rows(SymbolicFactor& factor) {
  std::vector<Index> marked(factor.size(), -1);
  for (auto& tasks : factor.stages) {
    for (SymbolicFactor::Task& task : tasks) {
      const Index end = factor.end_column(task);
      for (Index s = task.begin; s < task.end; ++s) {
        for (const Index row : factor.rows_of(factor.supernodes[s])) {
          if (row >= end && std::exchange(marked[row], task.begin) != task.begin) {
            task.later_rows.push_back(row);
          }
        }
      }
    }
  }
}

void place_entries(SymbolicFactor& factor, const Pattern& pattern, const std::vector<Index>& ranks,
                   const std::vector<Index>& supernode_of) {
  factor.places.reserve(pattern.columns.size());
  for (Index i = 0; i < pattern.rows(); ++i) {
    for (const Index j : pattern.row(i)) {
      const auto [column, row] = std::minmax(ranks[i], ranks[j]);
      const Supernode& node = factor.supernodes[supernode_of[column]];
      const auto rows = factor.rows_of(node);
      factor.places.push_back(node.offset + rows.size() * (column - node.first_column) +
                              (std::lower_bound(rows.begin(), rows.end(), row) - rows.begin()));
    }
  }
}

void analyse(SymbolicFactor& factor, const Pattern& pattern, const Pattern& graph,
             const EliminationTree& tree) {
  factor.order = tree.order;
  factor.flops = tree.flops;
  const std::vector<Supernode>& supernodes = factor.supernodes = gather_columns(tree);

  const auto count = static_cast<Index>(supernodes.size());
  std::vector<Index> supernode_of;
  for (Index s = 0; s < count; ++s) {
    supernode_of.insert(supernode_of.end(), supernodes[s].width, s);
  }
  std::vector<Index> parent;
  for (const Supernode& node : supernodes) {
    const Index above = tree.parent[node.first_column + node.width - 1];
    parent.push_back(above < 0 ? -1 : supernode_of[above]);
  }
  find_rows(factor, graph, tree, Buckets(parent, count));
  list_updates(factor, supernode_of);
  plan_stages(factor, parent);
  find_later_rows(factor);
  place_entries(factor, pattern, tree.ranks, supernode_of);
}

}  // namespace

SymbolicFactor::SymbolicFactor(const Pattern& pattern, Ordering ordering) {
  const Pattern graph = adjacency_graph(pattern);
  analyse(*this, pattern, graph, choose_tree(graph, ordering));
}

SymbolicFactor::SymbolicFactor(const Pattern& pattern, const std::vector<Index>& known_order) {
  const Pattern graph = adjacency_graph(pattern);
  analyse(*this, pattern, graph, {graph, known_order});
}

}  // namespace corbel::detail
