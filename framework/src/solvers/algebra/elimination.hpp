#pragma once

#include <span>
#include <vector>

#include "solvers/algebra/columns.hpp"

namespace corbel::detail {

/// The steps of a Gaussian elimination. Step k has its pivot in row `pivots[k].row`.
struct Factors {
  std::vector<Columns::Entry> pivots{};
  /// The matrix column whose pivot is in each row, or -1 where the row depends on others.
  std::vector<Index> column_of_row{};
  /// Column k: the multiples of the pivot row that step k takes from later rows.
  Columns lower{};
  /// Column k: the rest of the pivot row, each entry under the row of its own column's pivot.
  Columns upper{};
};

/// Eliminates over the `candidates` among the matrix's columns, in Markowitz's order for sparsity.
/// Each pivot is large within its row, so of too many candidates a well-conditioned set is used.
/// A row is dependent once it has shrunk to `tolerance` times its largest entry in the matrix.
Factors eliminate(const Columns& matrix, std::span<const Index> candidates, double tolerance);

}  // namespace corbel::detail
