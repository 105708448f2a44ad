#include "numerics/ldlt/ordering.hpp"

#include <metis.h>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <array>
#include <mutex>
#include <new>

namespace corbel::detail {

std::vector<Index> minimum_degree_order(const Pattern& graph) {
  const Index size = graph.rows();
  if (size == 0) {
    return {};
  }
  // Eigen's routine wants the diagonal too.
  Eigen::SparseMatrix<char, Eigen::ColMajor, Index> matrix(size, size);
  matrix.resizeNonZeros(graph.entries() + size);
  Index* next = matrix.innerIndexPtr();
  for (Index vertex = 0; vertex < size; ++vertex) {
    *next++ = vertex;
    next = std::copy(graph.row(vertex).begin(), graph.row(vertex).end(), next);
    matrix.outerIndexPtr()[vertex + 1] = graph.end(vertex) + vertex + 1;
  }
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> order;
  Eigen::internal::minimum_degree_ordering(matrix, order);
  return {order.indices().data(), order.indices().data() + size};
}

std::vector<Index> nested_dissection_order(const Pattern& graph,
                                           const std::vector<Index>& weights) {
  idx_t size = graph.rows();
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> neighbours(graph.columns.begin(), graph.columns.end());
  std::vector<idx_t> sizes(weights.begin(), weights.end());
  std::vector<idx_t> order(size);
  std::vector<idx_t> ranks(size);
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  // METIS seeds and draws from the process's one random generator.
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  if (METIS_NodeND(&size, starts.data(), neighbours.data(), sizes.data(), options.data(),
                   order.data(), ranks.data()) != METIS_OK) {
    throw std::bad_alloc();
  }
  return {order.begin(), order.end()};
}

}  // namespace corbel::detail
