#pragma once

#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// A matrix in compressed sparse rows.
struct SparseRows {
  Pattern pattern{};
  /// In the order of the pattern.
  std::vector<double> values{};

  [[nodiscard]] Index rows() const { return pattern.rows(); }

  /// A new row is its entries, and then its end.
  void add(Index column, double value) {
    pattern.columns.push_back(column);
    values.push_back(value);
  }
  void end_row() { pattern.end_row(); }
  /// Drops every row, and keeps the storage.
  void clear() {
    pattern.starts.resize(1);
    pattern.columns.clear();
    values.clear();
  }
};

}  // namespace corbel::detail
