#include "numerics/sparse_rows.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/buckets.hpp"
#include "numerics/parallel/loops.hpp"

namespace corbel::detail {
namespace {

/// A counting sort of the entries that `for_each` gives, twice, to its argument.
template <class ForEach>
SparseRows sorted_into_rows(Index rows, const ForEach& for_each) {
  SparseRows result;
  std::vector<Index>& starts = result.pattern.starts;
  starts.assign(rows + 2, 0);
  for_each([&](const Triplet& entry) { ++starts[entry.row + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  result.pattern.columns.resize(starts.back());
  result.values.resize(starts.back());
  for_each([&](const Triplet& entry) {
    const Index place = starts[entry.row + 1]++;
    result.pattern.columns[place] = entry.column;
    result.values[place] = entry.value;
  });
  starts.pop_back();
  return result;
}

}  // namespace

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
  return sorted_into_rows(columns, [&](auto&& use) {
    for (Index row = 0; row < matrix.rows(); ++row) {
      matrix.for_each_entry(row, [&](Index column, double value) { use({column, row, value}); });
    }
  });
}

SparseRows mirrored(const SparseRows& triangle) {
  return sorted_into_rows(triangle.rows(), [&](auto&& use) {
    for (Index row = 0; row < triangle.rows(); ++row) {
      triangle.for_each_entry(row, [&](Index column, double value) {
        if (value != 0) {
          use({row, column, value});
        }
        if (value != 0 && column != row) {
          use({column, row, value});
        }
      });
    }
  });
}

SparseRows sum(const SparseRows& a, const SparseRows& b, Index columns) {
  SparseRows result;
  RowAccumulator total(result, columns);
  for (Index row = 0; row < a.rows(); ++row) {
    total.add_row(a, row, 1);
    if (row < b.rows()) {
      total.add_row(b, row, 1);
    }
    total.end_row();
  }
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
  for_each_chunk(matrix.rows(), matrix.pattern.rows_holding(4 * loop_grain),
                 [&](std::size_t begin, std::size_t end) {
                   for (auto row = static_cast<Index>(begin); row < static_cast<Index>(end);
                        ++row) {
                     result[row] = matrix.dot(row, x.data());
                   }
                 });
}

}  // namespace corbel::detail
