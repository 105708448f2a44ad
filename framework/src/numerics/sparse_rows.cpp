#include "numerics/sparse_rows.hpp"

#include <numeric>

#include "numerics/buckets.hpp"
#include "numerics/parallel/loops.hpp"

namespace corbel::detail {

SparseRows from_triplets(std::span<const Triplet> entries, Index rows, Index columns) {
  std::vector<Index> keys(entries.size());
  std::transform(entries.begin(), entries.end(), keys.begin(),
                 [](const Triplet& entry) { return entry.row; });
  const Buckets by_row(keys, rows);
  SparseRows matrix;
  RowAccumulator sum(matrix, columns);
  for (Index row = 0; row < rows; ++row) {
    for (const Index k : by_row[row]) {
      sum.add(entries[k].column, entries[k].value);
    }
    sum.end_row();
  }
  return matrix;
}

SparseRows identity(Index size) {
  SparseRows matrix;
  for (Index k = 0; k < size; ++k) {
    matrix.add(k, 1);
    matrix.end_row();
  }
  return matrix;
}

SparseRows transposed(const SparseRows& matrix, Index columns) {
  SparseRows result;
  std::vector<Index>& starts = result.pattern.starts;
  starts.assign(columns + 2, 0);
  for (const Index column : matrix.pattern.columns) {
    ++starts[column + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  result.pattern.columns.resize(matrix.values.size());
  result.values.resize(matrix.values.size());
  for (Index row = 0; row < matrix.rows(); ++row) {
    matrix.for_each_entry(row, [&](Index column, double value) {
      const Index place = starts[column + 1]++;
      result.pattern.columns[place] = row;
      result.values[place] = value;
    });
  }
  starts.pop_back();
  return result;
}

SparseRows product(const SparseRows& a, const SparseRows& b, Index columns) {
  SparseRows result;
  result.pattern.starts.reserve(a.pattern.starts.size());
  result.pattern.columns.reserve(a.values.size());
  result.values.reserve(a.values.size());
  RowAccumulator sum(result, columns);
  for (Index row = 0; row < a.rows(); ++row) {
    a.for_each_entry(row, [&](Index inner, double factor) { sum.add_row(b, inner, factor); });
    sum.end_row();
  }
  return result;
}

void multiply(const SparseRows& matrix, std::span<const double> x, std::span<double> result) {
  for_each_index(matrix.rows(), [&](Index row) { result[row] = matrix.dot(row, x.data()); });
}

}  // namespace corbel::detail
