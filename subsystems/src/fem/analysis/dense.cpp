#include "fem/analysis/dense.hpp"

#include <algorithm>
#include <array>

#include "numerics/parallel/vectorize.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::Pack;

/// Sums that run side by side do not wait for each other. Gives the first row that is left.
template <int Height>
[[gnu::always_inline]] inline int apply_rows(int row, int rows, int columns, DenseView matrix,
                                             const Pack* x, Pack* result) {
  for (; row + Height <= rows; row += Height) {
    std::array<Pack, Height> totals{};
    for (int j = 0; j < columns; ++j) {
#pragma GCC unroll 6
      for (int i = 0; i < Height; ++i) {
        totals[i] +=
            matrix.entries[(row + i) * matrix.row_stride + j * matrix.column_stride] * x[j];
      }
    }
#pragma GCC unroll 6
    for (int i = 0; i < Height; ++i) {
      result[row + i] = totals[i];
    }
  }
  return row;
}

}  // namespace

CORBEL_VECTORIZED void apply_dense(int rows, int columns, DenseView matrix, const Pack* x,
                                   Pack* result) {
  int row = apply_rows<6>(0, rows, columns, matrix, x, result);
  row = apply_rows<2>(row, rows, columns, matrix, x, result);
  apply_rows<1>(row, rows, columns, matrix, x, result);
}

}  // namespace corbel::subsystems::fem
