#pragma once

#include <span>
#include <vector>

#include "solvers/algebra/columns.hpp"
#include "solvers/algebra/elimination.hpp"

namespace corbel::detail {

/// A nonsingular square matrix B made of columns of [A I]: sparse LU factors, and the columns
/// replaced since in product form. It keeps no reference to the matrix.
class Basis {
 public:
  /// Makes B from as many of the distinct `candidates` as are independent; they may be more or
  /// fewer than the rows, and may be `columns()`. Each row that is left over gets its column of I,
  /// so this cannot fail. Positions change: read `columns()` again afterwards.
  void factorize(const Columns& matrix, std::span<const Index> candidates,
                 double tolerance = 1e-10);

  /// The matrix column at each position of B.
  [[nodiscard]] const std::vector<Index>& columns() const { return columns_; }

  /// b, by row, becomes B⁻¹b, by position.
  void solve(std::span<double> b) const;
  /// c, by position, becomes B⁻ᵀc, by row.
  void solve_transposed(std::span<double> c) const;

  /// Puts `column` at `position`. `solved` is B⁻¹ times that column, and not 0 at `position`.
  void replace(Index position, Index column, std::span<const double> solved);
  /// Whether the replacements have cost enough speed or accuracy that it is time to factorize.
  [[nodiscard]] bool is_worn() const;

 private:
  std::vector<Index> columns_;
  Factors factors_;
  /// For each replacement: its position with the pivot, and the rest of the solved column.
  std::vector<Columns::Entry> update_pivots_;
  Columns updates_;
  double growth_ = 0;
};

}  // namespace corbel::detail
