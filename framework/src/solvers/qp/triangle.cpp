#include "solvers/qp/triangle.hpp"

#include <cmath>
#include <numeric>

namespace corbel::detail {

void Triangle::solve(std::span<double> b) const {
  for (std::size_t i = size(); i-- > 0;) {
    const std::vector<double>& row = rows_[i];
    b[i] -= std::transform_reduce(row.begin() + i + 1, row.end(), b.begin() + i + 1, 0.0);
    b[i] /= row[i];
  }
}

void Triangle::solve_transposed(std::span<double> b) const {
  for (std::size_t i = 0; i < size(); ++i) {
    const std::vector<double>& row = rows_[i];
    const double solved = b[i] /= row[i];
    if (solved != 0) {
      for (std::size_t k = i + 1; k < row.size(); ++k) {
        b[k] -= solved * row[k];
      }
    }
  }
}

void Triangle::append(std::span<const double> above, double diagonal) {
  for (std::size_t i = 0; i < size(); ++i) {
    rows_[i].push_back(above[i]);
  }
  rows_.emplace_back(size() + 1).back() = diagonal;
}

void Triangle::remove(std::size_t column) {
  for (std::vector<double>& row : rows_) {
    row.erase(row.begin() + column);
  }
  for (std::size_t i = column; i + 1 < size(); ++i) {
    rotate(i, rows_[i][i], rows_[i + 1][i]);
    rows_[i + 1][i] = 0;
  }
  rows_.pop_back();
}

void Triangle::spread(std::size_t column, std::span<const double> shares) {
  for (std::size_t i = column; i-- > 0;) {
    rotate(i, rows_[i][column], rows_[i + 1][column]);
  }
  const double length = rows_[0][column];
  for (std::size_t k = 0; k < size(); ++k) {
    rows_[0][k] += length * shares[k];
  }
  for (std::size_t i = 0; i < column; ++i) {
    rotate(i, rows_[i][i], rows_[i + 1][i]);
    rows_[i + 1][i] = 0;
  }
}

void Triangle::rotate(std::size_t row, double a, double b) {
  if (b == 0) {
    return;
  }
  const double length = std::hypot(a, b);
  const double cosine = a / length;
  const double sine = b / length;
  std::vector<double>& upper = rows_[row];
  std::vector<double>& lower = rows_[row + 1];
  for (std::size_t k = row; k < upper.size(); ++k) {
    const double above = upper[k];
    upper[k] = cosine * above + sine * lower[k];
    lower[k] = cosine * lower[k] - sine * above;
  }
}

}  // namespace corbel::detail
