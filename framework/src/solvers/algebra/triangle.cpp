#include "solvers/algebra/triangle.hpp"

#include <cmath>
#include <utility>

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail {
namespace {

/// a += factor · b, from entry `first` on.
void add_multiple(std::span<double> a, double factor, std::span<const double> b,
                  std::size_t first) {
  if (factor != 0) {
    add(a.subspan(first), factor, b.subspan(first));
  }
}

}  // namespace

void Triangle::set_diagonal(double diagonal) {
  for (std::size_t i = 0; i < size(); ++i) {
    rows_[i].assign(size(), 0);
    rows_[i][i] = diagonal;
  }
}

bool Triangle::factorize(const std::vector<std::vector<double>>& matrix, double shift) {
  for (std::size_t i = 0; i < size(); ++i) {
    std::vector<double>& row = rows_[i];
    for (std::size_t k = i; k < size(); ++k) {
      row[k] = (matrix[i][k] + matrix[k][i]) / 2;
    }
    row[i] += shift;
    for (std::size_t above = 0; above < i; ++above) {
      add_multiple(row, -rows_[above][i], rows_[above], i);
    }
    if (!(row[i] > 0)) {
      return false;
    }
    const double root = std::sqrt(row[i]);
    for (std::size_t k = i; k < size(); ++k) {
      row[k] /= root;
    }
  }
  return true;
}

std::vector<double> Triangle::times(std::span<const double> x) const {
  std::vector<double> product(size());
  for (std::size_t i = 0; i < size(); ++i) {
    product[i] = dot(View(rows_[i]).subspan(i), x.subspan(i));
  }
  return product;
}

std::vector<double> Triangle::transposed_times(std::span<const double> x) const {
  std::vector<double> product(size());
  for (std::size_t i = 0; i < size(); ++i) {
    add_multiple(product, x[i], rows_[i], i);
  }
  return product;
}

void Triangle::solve(std::span<double> b) const {
  for (std::size_t i = size(); i-- > 0;) {
    const std::vector<double>& row = rows_[i];
    b[i] -= dot(View(row).subspan(i + 1), b.subspan(i + 1));
    b[i] /= row[i];
  }
}

void Triangle::solve_transposed(std::span<double> b) const {
  for (std::size_t i = 0; i < size(); ++i) {
    b[i] /= rows_[i][i];
    add_multiple(b, -b[i], rows_[i], i + 1);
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
  std::vector<double> entries(column + 1);
  for (std::size_t i = 0; i <= column; ++i) {
    entries[i] = rows_[i][column];
  }
  add_outer_product(std::move(entries), shares);
}

void Triangle::scale_column(std::size_t column, double factor) {
  for (std::size_t i = 0; i <= column; ++i) {
    rows_[i][column] *= factor;
  }
}

void Triangle::add_outer_product(std::vector<double> u, std::span<const double> v) {
  for (std::size_t i = u.size() - 1; i-- > 0;) {
    u[i] = rotate(i, u[i], u[i + 1]);
  }
  add_multiple(rows_[0], u[0], v, 0);
  for (std::size_t i = 0; i + 1 < u.size(); ++i) {
    rotate(i, rows_[i][i], rows_[i + 1][i]);
    rows_[i + 1][i] = 0;
  }
}

double Triangle::rotate(std::size_t row, double a, double b) {
  if (b == 0) {
    return a;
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
  return length;
}

}  // namespace corbel::detail
