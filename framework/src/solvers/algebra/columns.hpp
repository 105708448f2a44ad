#pragma once

#include <span>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// A sparse matrix, stored column by column. No row occurs twice in a column.
class Columns {
 public:
  struct Entry {
    Index row = 0;
    double value = 0;
  };

  explicit Columns(Index rows = 0) : rows_(rows) {}

  /// [A I], for the matrix A with `columns` columns that `pattern` and `values` give row by row.
  static Columns with_slacks(const Pattern& pattern, std::span<const double> values, Index columns);

  void add(Index row, double value) { entries_.push_back({row, value}); }
  void end_column() { starts_.push_back(entries_.size()); }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return static_cast<Index>(starts_.size()) - 1; }
  std::span<const Entry> operator[](Index column) const {
    return {entries_.data() + starts_[column], starts_[column + 1] - starts_[column]};
  }

  [[nodiscard]] double dot(Index column, std::span<const double> dense) const {
    double sum = 0;
    for (const Entry& entry : (*this)[column]) {
      sum += entry.value * dense[entry.row];
    }
    return sum;
  }

  /// dense += factor · column
  void add_to(std::span<double> dense, Index column, double factor) const {
    if (factor != 0) {
      for (const Entry& entry : (*this)[column]) {
        dense[entry.row] += factor * entry.value;
      }
    }
  }

 private:
  Index rows_;
  std::vector<std::size_t> starts_{0};
  std::vector<Entry> entries_;
};

}  // namespace corbel::detail
