#pragma once

#include "numerics/pack.hpp"

namespace corbel::subsystems::fem {

/// A small matrix in another's memory.
struct DenseView {
  const double* entries;
  int row_stride;
  int column_stride;
};

/// The entries of a matrix that is stored row by row, and those of its transpose.
inline DenseView entries_of(const double* matrix, int columns) { return {matrix, columns, 1}; }
inline DenseView transpose_of(const double* matrix, int columns) { return {matrix, 1, columns}; }

/// result = A x, for A of that many rows and columns.
void apply_dense(int rows, int columns, DenseView matrix, const corbel::detail::Pack* x,
                 corbel::detail::Pack* result);

}  // namespace corbel::subsystems::fem
