#include "solvers/algebra/basis.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::detail {

void Basis::factorize(const Columns& matrix, std::span<const Index> candidates, double tolerance) {
  factors_ = eliminate(matrix, candidates, tolerance);
  columns_ = factors_.column_of_row;
  const Index first_slack = matrix.columns() - matrix.rows();
  for (Index row = 0; row < matrix.rows(); ++row) {
    if (columns_[row] < 0) {
      columns_[row] = first_slack + row;
    }
  }
  update_pivots_.clear();
  updates_ = Columns(matrix.rows());
  growth_ = 0;
}

void Basis::solve(std::span<double> b) const {
  const auto steps = static_cast<Index>(factors_.pivots.size());
  for (Index k = 0; k < steps; ++k) {
    factors_.lower.add_to(b, k, -b[factors_.pivots[k].row]);
  }
  for (Index k = steps - 1; k >= 0; --k) {
    const auto [row, pivot] = factors_.pivots[k];
    b[row] = (b[row] - factors_.upper.dot(k, b)) / pivot;
  }
  for (Index k = 0; k < updates_.columns(); ++k) {
    const auto [position, pivot] = update_pivots_[k];
    b[position] /= pivot;
    updates_.add_to(b, k, -b[position]);
  }
}

void Basis::solve_transposed(std::span<double> c) const {
  for (Index k = updates_.columns() - 1; k >= 0; --k) {
    const auto [position, pivot] = update_pivots_[k];
    c[position] = (c[position] - updates_.dot(k, c)) / pivot;
  }
  const auto steps = static_cast<Index>(factors_.pivots.size());
  for (Index k = 0; k < steps; ++k) {
    const auto [row, pivot] = factors_.pivots[k];
    c[row] /= pivot;
    factors_.upper.add_to(c, k, -c[row]);
  }
  for (Index k = steps - 1; k >= 0; --k) {
    c[factors_.pivots[k].row] -= factors_.lower.dot(k, c);
  }
}

void Basis::replace(Index position, Index column, std::span<const double> solved) {
  const double pivot = solved[position];
  double largest = 1;
  for (Index k = 0; k < updates_.rows(); ++k) {
    if (k != position && solved[k] != 0) {
      updates_.add(k, solved[k]);
      largest = std::max(largest, std::abs(solved[k]));
    }
  }
  updates_.end_column();
  update_pivots_.push_back({position, pivot});
  columns_[position] = column;
  growth_ = std::max({growth_, largest / std::abs(pivot), std::abs(pivot)});
}

bool Basis::is_worn() const {
  constexpr Index most_updates = 60;
  constexpr double most_growth = 1e5;
  return updates_.columns() >= most_updates || growth_ > most_growth;
}

}  // namespace corbel::detail
