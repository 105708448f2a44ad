#include "solvers/algebra/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <utility>

namespace corbel::detail {
namespace {

/// The least size of a pivot, relative to the largest entry of its row.
constexpr double pivot_threshold = 0.25;

/// The part of the matrix that is still to be eliminated.
class Submatrix {
 public:
  struct Term {
    Index column = 0;
    double value = 0;
  };
  struct Pivot {
    Index row = -1;
    Term term{};
    double fill = std::numeric_limits<double>::infinity();
  };

  Submatrix(const Columns& matrix, std::span<const Index> candidates, double tolerance)
      : rows_(matrix.rows()),
        rows_of_(matrix.columns()),
        count_(matrix.columns()),
        place_(matrix.columns(), -1) {
    for (Index column = 0; column < matrix.columns(); ++column) {
      for (const auto& [row, value] : matrix[column]) {
        rows_[row].negligible = std::max(rows_[row].negligible, tolerance * std::abs(value));
      }
    }
    for (const Index column : candidates) {
      for (const auto& [row, value] : matrix[column]) {
        if (value != 0) {
          insert(row, {column, value});
        }
      }
      if (count_[column] == 1) {
        singletons_.push_back(column);
      }
    }
    for (Index row = 0; row < matrix.rows(); ++row) {
      enqueue(row);
    }
  }

  /// A column with one entry causes no fill. Failing that, the best pivot of the shortest row.
  std::optional<Pivot> choose_pivot() {
    while (!singletons_.empty()) {
      const Index column = singletons_.back();
      singletons_.pop_back();
      for (const Index row : rows_of_[column]) {
        if (const Pivot pivot = best_in(row); pivot.fill == 0) {
          return pivot;
        }
      }
    }
    while (!shortest_.empty()) {
      const auto [length, row] = shortest_.top();
      shortest_.pop();
      if (length == rows_[row].terms.size()) {
        if (const Pivot pivot = best_in(row); pivot.row >= 0) {
          return pivot;
        }
        remove(row);
      }
    }
    return {};
  }

  /// Clears the pivot's column, and adds the step to `lower` and, by matrix column, to `upper`.
  void eliminate(const Pivot& pivot, Columns& lower, Columns& upper) {
    std::vector<Term> rest = remove(pivot.row);
    std::erase_if(rest, [&](const Term& term) { return term.column == pivot.term.column; });
    for (const Index row : std::exchange(rows_of_[pivot.term.column], {})) {
      if (!rows_[row].terms.empty()) {
        lower.add(row, subtract(row, pivot.term, rest));
      }
    }
    for (const Term& term : rest) {
      upper.add(term.column, term.value);
    }
    lower.end_column();
    upper.end_column();
  }

 private:
  struct Row {
    std::vector<Term> terms{};
    double negligible = 0;
  };

  void insert(Index row, Term term) {
    rows_[row].terms.push_back(term);
    rows_of_[term.column].push_back(row);
    ++count_[term.column];
  }

  void enqueue(Index row) { shortest_.emplace(rows_[row].terms.size(), row); }

  std::vector<Term> remove(Index row) {
    for (const Term& term : rows_[row].terms) {
      if (--count_[term.column] == 1) {
        singletons_.push_back(term.column);
      }
    }
    return std::exchange(rows_[row].terms, {});
  }

  [[nodiscard]] Pivot best_in(Index row) const {
    double largest = 0;
    for (const Term& term : rows_[row].terms) {
      largest = std::max(largest, std::abs(term.value));
    }
    Pivot best;
    if (largest <= rows_[row].negligible) {
      return best;
    }
    for (const Term& term : rows_[row].terms) {
      const double fill = count_[term.column] - 1;
      const double size = std::abs(term.value);
      if (size >= pivot_threshold * largest &&
          (fill < best.fill || (fill == best.fill && size > std::abs(best.term.value)))) {
        best = {row, term, fill};
      }
    }
    return best;
  }

  /// Takes from `row` the multiple of the pivot row that clears the pivot's column, and returns it.
  double subtract(Index row, Term pivot, std::span<const Term> rest) {
    std::vector<Term>& terms = rows_[row].terms;
    const auto cleared = std::find_if(
        terms.begin(), terms.end(), [&](const Term& term) { return term.column == pivot.column; });
    const double multiple = cleared->value / pivot.value;
    *cleared = terms.back();
    terms.pop_back();
    for (Index k = 0; k < static_cast<Index>(terms.size()); ++k) {
      place_[terms[k].column] = k;
    }
    for (const Term& term : rest) {
      if (place_[term.column] >= 0) {
        terms[place_[term.column]].value -= multiple * term.value;
      } else {
        insert(row, {term.column, -multiple * term.value});
      }
    }
    for (const Term& term : terms) {
      place_[term.column] = -1;
    }
    enqueue(row);
    return multiple;
  }

  using Length = std::pair<std::size_t, Index>;

  std::vector<Row> rows_;
  /// The rows in which each column has had an entry; `count_` counts those that remain.
  std::vector<std::vector<Index>> rows_of_;
  std::vector<Index> count_;
  std::vector<Index> place_;
  std::vector<Index> singletons_;
  std::priority_queue<Length, std::vector<Length>, std::greater<>> shortest_;
};

}  // namespace

Factors eliminate(const Columns& matrix, std::span<const Index> candidates, double tolerance) {
  Factors factors{.column_of_row = std::vector<Index>(matrix.rows(), -1),
                  .lower = Columns(matrix.rows()),
                  .upper = Columns(matrix.rows())};
  Submatrix active(matrix, candidates, tolerance);
  Columns pivot_rows(matrix.columns());
  std::vector<Index> row_of_column(matrix.columns(), -1);
  while (const auto pivot = active.choose_pivot()) {
    active.eliminate(*pivot, factors.lower, pivot_rows);
    factors.pivots.push_back({pivot->row, pivot->term.value});
    factors.column_of_row[pivot->row] = pivot->term.column;
    row_of_column[pivot->term.column] = pivot->row;
  }
  for (Index step = 0; step < pivot_rows.columns(); ++step) {
    for (const auto& [column, value] : pivot_rows[step]) {
      if (row_of_column[column] >= 0) {
        factors.upper.add(row_of_column[column], value);
      }
    }
    factors.upper.end_column();
  }
  return factors;
}

}  // namespace corbel::detail
