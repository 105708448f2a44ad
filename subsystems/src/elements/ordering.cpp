#include "elements/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <limits>
#include <numeric>
#include <span>
#include <tuple>

namespace corbel::subsystems::detail {
namespace {

using Graph = Eigen::SparseMatrix<double>;

std::span<const int> neighbours(const Graph& graph, int vertex) {
  return {graph.innerIndexPtr() + graph.outerIndexPtr()[vertex],
          graph.innerIndexPtr() + graph.outerIndexPtr()[vertex + 1]};
}

/// Halves a set of vertices across its longest side. Those along the cut come last, so that the
/// two halves fill nothing in between each other.
class Dissection {
 public:
  Dissection(const Graph& graph, const std::vector<Vector>& positions)
      : graph_(graph), positions_(positions), part_(positions.size()) {}

  void order(std::span<int> vertices) {
    if (vertices.size() < 4) {
      return;
    }
    const std::size_t axis = longest_axis(vertices);
    const auto middle = vertices.begin() + static_cast<std::ptrdiff_t>(vertices.size() / 2);
    std::nth_element(vertices.begin(), middle, vertices.end(), [&](int a, int b) {
      return std::tie(positions_[a][axis], positions_[a], a) <
             std::tie(positions_[b][axis], positions_[b], b);
    });
    const int low = ++parts_;
    const int high = ++parts_;
    std::for_each(vertices.begin(), middle, [&](int vertex) { part_[vertex] = low; });
    std::for_each(middle, vertices.end(), [&](int vertex) { part_[vertex] = high; });
    const auto inside = [&](int vertex) {
      const int other = part_[vertex] == low ? high : low;
      const std::span<const int> near = neighbours(graph_, vertex);
      return std::none_of(near.begin(), near.end(), [&](int next) { return part_[next] == other; });
    };
    // The half with the shorter edge goes second, and its edge is the cut.
    auto second = middle;
    if (std::count_if(vertices.begin(), middle, inside) >
        std::count_if(middle, vertices.end(), inside)) {
      second = std::rotate(vertices.begin(), middle, vertices.end());
    }
    const auto cut = std::partition(second, vertices.end(), inside);
    order({vertices.begin(), second});
    order({second, cut});
  }

 private:
  [[nodiscard]] std::size_t longest_axis(std::span<const int> vertices) const {
    Vector extent{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto [least, most] = std::minmax_element(
          vertices.begin(), vertices.end(),
          [&](int a, int b) { return positions_[a][axis] < positions_[b][axis]; });
      extent[axis] = positions_[*most][axis] - positions_[*least][axis];
    }
    return std::max_element(extent.begin(), extent.end()) - extent.begin();
  }

  const Graph& graph_;
  const std::vector<Vector>& positions_;
  std::vector<int> part_;
  int parts_ = 0;
};

std::vector<int> ranks_in(const std::vector<int>& order) {
  std::vector<int> rank(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    rank[order[k]] = static_cast<int>(k);
  }
  return rank;
}

/// The multiplications of a factorization, counted no further than `enough`. Each row of the
/// factor has the entries that are met on the way up the elimination tree from the matrix's own.
double factorization_cost(const Graph& graph, const std::vector<int>& order, double enough) {
  const auto size = static_cast<int>(order.size());
  const std::vector<int> rank = ranks_in(order);
  std::vector<int> parent(size, size);
  std::vector<int> last_row(size, -1);
  std::vector<int> length(size);
  double cost = 0;
  for (int row = 0; row < size && cost < enough; ++row) {
    for (const int vertex : neighbours(graph, order[row])) {
      for (int column = rank[vertex]; column < row && last_row[column] != row;
           column = parent[column]) {
        last_row[column] = row;
        parent[column] = std::min(parent[column], row);
        cost += ++length[column];
      }
    }
  }
  return cost;
}

}  // namespace

std::vector<int> elimination_ranks(const Graph& matrix, const std::vector<Vector>& positions) {
  if (positions.empty()) {
    return {};
  }
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation;
  Eigen::AMDOrdering<int>()(matrix, permutation);
  const std::vector<int> greedy(permutation.indices().begin(), permutation.indices().end());
  std::vector<int> dissected(positions.size());
  std::iota(dissected.begin(), dissected.end(), 0);
  Dissection(matrix, positions).order(dissected);
  const double cost = factorization_cost(matrix, greedy, std::numeric_limits<double>::infinity());
  return ranks_in(factorization_cost(matrix, dissected, cost) < cost ? dissected : greedy);
}

}  // namespace corbel::subsystems::detail
