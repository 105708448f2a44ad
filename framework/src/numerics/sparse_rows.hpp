#pragma once

#include <span>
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

  /// Calls use(column, value) on each entry of a row.
  template <class Use>
  [[gnu::always_inline]] void for_each_entry(Index row, Use&& use) const {
    for (Index k = pattern.begin(row), end = pattern.end(row); k < end; ++k) {
      use(pattern.columns[k], values[k]);
    }
  }
  void copy_row(const SparseRows& from, Index row, double factor = 1) {
    from.for_each_entry(row, [&](Index column, double value) { add(column, factor * value); });
    end_row();
  }
  /// Of a row with a vector.
  [[nodiscard, gnu::always_inline]] double dot(Index row, const double* vector) const {
    double total = 0;
    for_each_entry(row, [&](Index column, double value) { total += value * vector[column]; });
    return total;
  }
  /// vector += factor × row.
  [[gnu::always_inline]] void add_row_to(Index row, double factor, double* vector) const {
    for_each_entry(row, [&](Index column, double value) { vector[column] += factor * value; });
  }
};

/// Sums sparse terms into one row at a time: Gustavson's sparse accumulator.
class RowAccumulator {
 public:
  /// Rows are appended to `matrix`, and have that many columns.
  RowAccumulator(SparseRows& matrix, Index columns) : matrix_(matrix), places_(columns, -1) {}

  [[gnu::always_inline]] void add(Index column, double value) {
    if (Index& place = places_[column]; place >= matrix_.pattern.starts.back()) {
      matrix_.values[place] += value;
    } else {
      place = matrix_.pattern.entries();
      matrix_.add(column, value);
    }
  }
  [[gnu::always_inline]] void add_row(const SparseRows& from, Index row, double factor) {
    from.for_each_entry(row, [&](Index column, double value) { add(column, factor * value); });
  }
  void end_row() { matrix_.end_row(); }

 private:
  SparseRows& matrix_;
  std::vector<Index> places_;
};

struct Triplet {
  Index row = 0;
  Index column = 0;
  double value = 0;
};

/// Entries at one place add up.
SparseRows from_triplets(std::span<const Triplet> entries, Index rows, Index columns);

SparseRows identity(Index size);

/// Its rows have their columns in rising order.
SparseRows transposed(const SparseRows& matrix, Index columns);

/// The symmetric matrix, without its zeros, of which this has each entry or its mirror image.
SparseRows mirrored(const SparseRows& triangle);

/// A + B, with that many columns. B may have fewer rows.
SparseRows sum(const SparseRows& a, const SparseRows& b, Index columns);

/// A B, where B has that many columns.
SparseRows product(const SparseRows& a, const SparseRows& b, Index columns);

/// result = A x, in parallel.
void multiply(const SparseRows& matrix, std::span<const double> x, std::span<double> result);

}  // namespace corbel::detail
