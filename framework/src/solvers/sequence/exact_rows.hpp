#pragma once

#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// The whole gradients of a few rows that have no sparse part, such as a truss's deflections.
/// Each costs a transposed product, so it is renewed only when the design has moved some way.
class ExactRows {
 public:
  struct Row {
    Index number;
    /// How far the design has moved since the gradient was found, as a sum of residuals.
    double age;
    std::vector<double> gradient;
  };

  explicit ExactRows(const Layout& layout);

  /// Chooses the rows for the point that the run has just accepted.
  Failure update(Run& run, const Point& here, std::span<const double> multipliers);

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// The variables on which any of them has been seen to depend.
  [[nodiscard]] const std::vector<Index>& columns() const { return columns_; }

 private:
  [[nodiscard]] std::vector<Index> choose(const Point& here,
                                          std::span<const double> multipliers) const;
  Failure renew(Run& run, Row& row);

  const Layout& layout_;
  std::vector<Index> candidates_;
  std::vector<Row> rows_;
  std::vector<Index> columns_;
  std::vector<char> is_column_;
  /// All 0 between products.
  std::vector<double> weights_;
};

}  // namespace corbel::detail
