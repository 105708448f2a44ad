#include "solvers/algebra/columns.hpp"

#include <numeric>

namespace corbel::detail {

Columns Columns::with_slacks(const Pattern& pattern, std::span<const double> values,
                             Index columns) {
  Columns matrix(pattern.rows());
  matrix.starts_.assign(columns + 1, 0);
  for (const Index column : pattern.columns) {
    ++matrix.starts_[column + 1];
  }
  std::partial_sum(matrix.starts_.begin(), matrix.starts_.end(), matrix.starts_.begin());
  std::vector<std::size_t> next = matrix.starts_;
  matrix.entries_.resize(pattern.entries());
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (Index k = pattern.begin(row); k < pattern.end(row); ++k) {
      matrix.entries_[next[pattern.columns[k]]++] = {row, values[k]};
    }
    matrix.add(row, 1);
    matrix.end_column();
  }
  return matrix;
}

}  // namespace corbel::detail
