#include "elements/supernodes.hpp"

#include <algorithm>
#include <numeric>

namespace corbel::subsystems::detail {
namespace {

using Node = Supernodes::Node;

/// A panel this wide still stays in the cache.
constexpr int widest_node = 32;

/// For each column of the factor, its rows below the diagonal: the matrix's own, and those of the
/// columns whose first such row it is.
std::vector<std::vector<int>> rows_below(const Eigen::SparseMatrix<double>& lower) {
  std::vector<std::vector<int>> below(lower.cols());
  std::vector<int> merged;
  const auto merge_into = [&](int column, auto begin, auto end) {
    merged.clear();
    std::set_union(below[column].begin(), below[column].end(), std::upper_bound(begin, end, column),
                   end, std::back_inserter(merged));
    below[column] = merged;
  };
  for (int column = 0; column < lower.cols(); ++column) {
    merge_into(column, lower.innerIndexPtr() + lower.outerIndexPtr()[column],
               lower.innerIndexPtr() + lower.outerIndexPtr()[column + 1]);
    if (const std::vector<int>& rows = below[column]; !rows.empty()) {
      merge_into(rows.front(), rows.begin(), rows.end());
    }
  }
  return below;
}

/// A column joins the node before it if that costs few stored zeros.
std::vector<Node> gather_columns(const std::vector<std::vector<int>>& below) {
  std::vector<Node> nodes;
  int zeros = 0;
  for (int column = 0; column < std::ssize(below); ++column) {
    const int height = static_cast<int>(below[column].size());
    if (column > 0 && !below[column - 1].empty() && below[column - 1].front() == column) {
      Node& last = nodes.back();
      zeros += last.width * (height + 1 - static_cast<int>(below[column - 1].size()));
      if (last.width < widest_node && zeros <= 64 + last.width * height / 4) {
        ++last.width;
        continue;
      }
    }
    zeros = 0;
    nodes.push_back({.first_column = column, .width = 1});
  }
  for (Node& node : nodes) {
    node.rows.resize(node.width);
    std::iota(node.rows.begin(), node.rows.end(), node.first_column);
    const std::vector<int>& rest = below[node.rows.back()];
    node.rows.insert(node.rows.end(), rest.begin(), rest.end());
  }
  return nodes;
}

}  // namespace

Supernodes::Supernodes(const Eigen::SparseMatrix<double>& lower)
    : nodes(gather_columns(rows_below(lower))) {
  std::vector<int> node_of_column;
  for (int k = 0; k < std::ssize(nodes); ++k) {
    node_of_column.insert(node_of_column.end(), nodes[k].width, k);
  }
  for (int k = 0; k < std::ssize(nodes); ++k) {
    Node& node = nodes[k];
    node.offset = size;
    size += node.rows.size() * node.width;
    for (int row = node.width; row < node.height(); ++row) {
      std::vector<Update>& updates = nodes[node_of_column[node.rows[row]]].updates;
      if (updates.empty() || updates.back().from != k) {
        updates.push_back({k, row, row});
      }
      ++updates.back().end;
    }
  }
}

}  // namespace corbel::subsystems::detail
