#include "numerics/ldlt/elimination_tree.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/ldlt/ordering.hpp"

namespace corbel::detail {
namespace {

/// Nested dissection takes about as long as this many flops for each entry of the matrix.
constexpr double dissection_cost = 400;
/// A path with fewer entries is not worth a second thread.
constexpr double least_path_entries = 2e5;

std::vector<Index> ranks_of(const std::vector<Index>& order) {
  std::vector<Index> ranks(order.size());
  for (Index k = 0; k < static_cast<Index>(order.size()); ++k) {
    ranks[order[k]] = k;
  }
  return ranks;
}

/// The graph in which each run of vertices with the same neighbours, such as a node's freedoms, is
/// one vertex (Ashcraft's compressed graph). Ordering it takes a small part of the time.
struct CompressedGraph {
  explicit CompressedGraph(const Pattern& whole) {
    std::vector<Index> run_of(whole.rows());
    std::vector<Index> marked(whole.rows(), -1);
    for (Index vertex = 0; vertex < whole.rows(); ++vertex) {
      const auto row = whole.row(vertex);
      const Index first = firsts.empty() ? -2 : firsts.back();
      if (marked[vertex] != first || row.size() != whole.row(first).size() ||
          std::ranges::any_of(row, [&](Index other) { return marked[other] != first; })) {
        firsts.push_back(marked[vertex] = vertex);
        std::ranges::for_each(row, [&](Index other) { marked[other] = vertex; });
      }
      run_of[vertex] = static_cast<Index>(firsts.size()) - 1;
    }
    for (const Index first : firsts) {
      for (const Index other : whole.row(first)) {
        if (firsts[run_of[other]] == other) {
          graph.columns.push_back(run_of[other]);
        }
      }
      graph.end_row();
    }
    firsts.push_back(whole.rows());
  }

  [[nodiscard]] std::vector<Index> weights() const {
    std::vector<Index> sizes(graph.rows());
    std::transform(firsts.begin() + 1, firsts.end(), firsts.begin(), sizes.begin(), std::minus());
    return sizes;
  }

  [[nodiscard]] std::vector<Index> expanded(const std::vector<Index>& order) const {
    std::vector<Index> vertices;
    for (const Index run : order) {
      for (Index vertex = firsts[run]; vertex < firsts[run + 1]; ++vertex) {
        vertices.push_back(vertex);
      }
    }
    return vertices;
  }

  Pattern graph;
  /// Where each run begins, and then the end of the last.
  std::vector<Index> firsts;
};

/// From the root down, always to the child with the most entries.
std::vector<Index> heaviest_path(const EliminationTree& tree) {
  const auto size = static_cast<Index>(tree.order.size());
  std::vector<double> entries(tree.heights.begin(), tree.heights.end());
  // The last is that of a root above all roots.
  std::vector<Index> heaviest(size + 1, -1);
  entries.push_back(0);
  for (Index j = 0; j < size; ++j) {
    const Index above = tree.parent[j] < 0 ? size : tree.parent[j];
    entries[above] += entries[j];
    heaviest[above] =
        heaviest[above] < 0 || entries[j] > entries[heaviest[above]] ? j : heaviest[above];
  }
  std::vector<Index> path;
  for (Index j = heaviest[size]; j >= 0; j = heaviest[j]) {
    path.push_back(j);
  }
  return path;
}

/// Minimum degree eliminates a slender structure from one end to the other, which leaves a long
/// path in the tree that no second thread can help with. Liu's rotation moves the root to the
/// middle of that path with no further fill: the upper half is eliminated from the top down, each
/// vertex where it first came into the front.
EliminationTree with_central_root(const Pattern& graph, EliminationTree tree) {
  const std::vector<Index> path = heaviest_path(tree);
  const auto add_column = [&](double total, Index j) { return total + tree.heights[j]; };
  const double on_path = std::accumulate(path.begin(), path.end(), 0.0, add_column);
  if (on_path < least_path_entries ||
      on_path < 0.2 * std::accumulate(tree.heights.begin(), tree.heights.end(), 0.0)) {
    return tree;
  }
  // By vertex: the place on the upper half where its subtree joins it, counted from the top.
  std::vector<Index> joins(tree.order.size(), -1);
  Index upper = 0;
  for (double entries = 0; entries < on_path / 2; ++upper) {
    entries = add_column(entries, path[upper]);
    joins[path[upper]] = upper;
  }
  std::vector<Index> order;
  for (Index j = graph.rows() - 1; j >= 0; --j) {
    if (joins[j] < 0) {
      joins[j] = tree.parent[j] < 0 ? 0 : joins[tree.parent[j]];
      order.push_back(tree.order[j]);
    }
  }
  std::ranges::reverse(order);
  std::vector<std::pair<Index, Index>> arrivals;
  for (Index place = 0; place < upper; ++place) {
    Index lowest = place;
    for (const Index neighbour : graph.row(tree.order[path[place]])) {
      lowest = std::max(lowest, joins[tree.ranks[neighbour]]);
    }
    arrivals.emplace_back(lowest, path[place]);
  }
  std::ranges::sort(arrivals);
  for (const auto& [lowest, j] : arrivals) {
    order.push_back(tree.order[j]);
  }
  return {graph, std::move(order)};
}

}  // namespace

EliminationTree::EliminationTree(const Pattern& graph, std::vector<Index> given)
    : order(std::move(given)) {
  find_parents(graph);
  put_in_postorder();
  count_columns(graph);
}

/// Liu's algorithm, with path compression.
void EliminationTree::find_parents(const Pattern& graph) {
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

void EliminationTree::put_in_postorder() {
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
void EliminationTree::count_columns(const Pattern& graph) {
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

EliminationTree choose_tree(const Pattern& graph, SymbolicFactor::Ordering ordering) {
  using Ordering = SymbolicFactor::Ordering;
  const CompressedGraph runs(graph);
  const auto dissected = [&] {
    return EliminationTree(graph,
                           runs.expanded(nested_dissection_order(runs.graph, runs.weights())));
  };
  if (ordering == Ordering::nested_dissection && runs.graph.entries() > 0) {
    return dissected();
  }
  EliminationTree tree(graph, runs.expanded(minimum_degree_order(runs.graph)));
  if (ordering == Ordering::best && runs.graph.entries() > 0 &&
      tree.flops > dissection_cost * graph.entries()) {
    if (EliminationTree other = dissected(); other.flops < tree.flops) {
      return other;
    }
  }
  return with_central_root(graph, std::move(tree));
}

}  // namespace corbel::detail
