#include "numerics/ldlt/symbolic.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/buckets.hpp"
#include "numerics/ldlt/elimination_tree.hpp"
#include "numerics/parallel/loops.hpp"

namespace corbel::detail {
namespace {

using Supernode = SymbolicFactor::Supernode;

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
  factor.places.resize(pattern.columns.size());
  for_each_index(pattern.rows(), [&](Index i) {
    for (Index k = pattern.begin(i); k < pattern.end(i); ++k) {
      const auto [column, row] = std::minmax(ranks[i], ranks[pattern.columns[k]]);
      const Supernode& node = factor.supernodes[supernode_of[column]];
      const auto rows = factor.rows_of(node);
      factor.places[k] = node.offset + rows.size() * (column - node.first_column) +
                         (std::lower_bound(rows.begin(), rows.end(), row) - rows.begin());
    }
  });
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
