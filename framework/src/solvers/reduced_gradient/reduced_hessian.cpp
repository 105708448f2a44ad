#include "solvers/reduced_gradient/reduced_hessian.hpp"

namespace corbel::detail::reduced {

void ReducedHessian::reset() {
  set_diagonal(1);
  age_ = 0;
  blank_ = true;
}

void ReducedHessian::set_diagonal(double curvature) {
  curvature_ = curvature;
  for (std::size_t i = 0; i < size(); ++i) {
    rows_[i].assign(size(), 0);
    rows_[i][i] = std::sqrt(curvature);
  }
}

Vector ReducedHessian::direction(Vector gradient) const {
  const std::span<double> p = gradient;
  for (std::size_t i = 0; i < size(); ++i) {
    p[i] /= rows_[i][i];
    add(p.subspan(i + 1), -p[i], View(rows_[i]).subspan(i + 1));
  }
  for (std::size_t i = size(); i-- > 0;) {
    p[i] = -(p[i] + dot(p.subspan(i + 1), View(rows_[i]).subspan(i + 1))) / rows_[i][i];
  }
  return gradient;
}

void ReducedHessian::update(View step, Vector change) {
  ++age_;
  double measured = dot(step, change);
  const double length = norm(step);
  const double change_length = norm(change);
  const bool is_convex = measured > 1e-9 * length * change_length;
  if (is_convex) {
    curvature_ = change_length / length;
    if (blank_) {
      set_diagonal(curvature_);
      blank_ = false;
    }
  }
  Vector u = times(step);
  const double expected = dot(u, u);
  if (blank_ || !(expected > 0)) {
    return;
  }
  scale(u, 1 / std::sqrt(expected));
  Vector v = transposed_times(u);
  if (!is_convex) {
    // No curvature to learn, but the next step along this direction may be longer.
    constexpr double damping = 0.2;
    change = v;
    scale(change, damping * std::sqrt(expected));
    measured = damping * expected;
  }
  scale(v, -1);
  add(v, 1 / std::sqrt(measured), change);
  add_outer_product(std::move(u), v);
}

void ReducedHessian::assign(const std::vector<Vector>& measured) {
  age_ = 0;
  double largest = 0;
  for (const Vector& row : measured) {
    largest = std::max(largest, max_norm(row));
  }
  if (largest > 0 && std::isfinite(largest)) {
    // Twice the first shift that works keeps clear of singularity.
    double shift = 1e-9 * largest;
    while (!factorize(measured, shift)) {
      shift *= 4;
    }
    factorize(measured, 2 * shift);
    blank_ = false;
  }
}

bool ReducedHessian::factorize(const std::vector<Vector>& matrix, double shift) {
  for (std::size_t i = 0; i < size(); ++i) {
    const std::span<double> row = std::span(rows_[i]).subspan(i);
    for (std::size_t j = i; j < size(); ++j) {
      row[j - i] = (matrix[i][j] + matrix[j][i]) / 2;
    }
    row[0] += shift;
    for (std::size_t k = 0; k < i; ++k) {
      add(row, -rows_[k][i], View(rows_[k]).subspan(i));
    }
    if (row[0] <= 0) {
      return false;
    }
    scale(row, 1 / std::sqrt(row[0]));
  }
  return true;
}

void ReducedHessian::append(double leverage) {
  for (Vector& row : rows_) {
    row.push_back(0);
  }
  rows_.emplace_back(size() + 1).back() = leverage * std::sqrt(curvature_);
}

void ReducedHessian::remove(std::size_t k) {
  for (Vector& row : rows_) {
    row.erase(row.begin() + static_cast<std::ptrdiff_t>(k));
  }
  triangulate_from(k);
  rows_.pop_back();
}

void ReducedHessian::change_unit(std::size_t k, double factor) {
  for (std::size_t i = 0; i <= k; ++i) {
    rows_[i][k] *= factor;
  }
}

void ReducedHessian::exchange(std::size_t k, View weights) {
  if (blank_) {
    return;
  }
  Vector column(size());
  for (std::size_t i = 0; i <= k; ++i) {
    column[i] = rows_[i][k];
  }
  Vector v(weights.begin(), weights.end());
  v[k] += 1;
  scale(v, -1 / weights[k]);
  add_outer_product(std::move(column), v);
}

Vector ReducedHessian::times(View vector) const {
  Vector product(size());
  for (std::size_t i = 0; i < size(); ++i) {
    product[i] = dot(vector.subspan(i), View(rows_[i]).subspan(i));
  }
  return product;
}

Vector ReducedHessian::transposed_times(View vector) const {
  Vector product(size());
  for (std::size_t i = 0; i < size(); ++i) {
    add(std::span(product).subspan(i), vector[i], View(rows_[i]).subspan(i));
  }
  return product;
}

void ReducedHessian::add_outer_product(Vector u, View v) {
  for (std::size_t k = size() - 1; k-- > 0;) {
    u[k] = rotate(k, u[k], u[k + 1]);
  }
  add(rows_[0], u[0], v);
  triangulate_from(0);
}

double ReducedHessian::rotate(std::size_t k, double a, double b) {
  if (b == 0) {
    return a;
  }
  const double length = std::hypot(a, b);
  const double cosine = a / length;
  const double sine = b / length;
  Vector& top = rows_[k];
  Vector& bottom = rows_[k + 1];
  for (std::size_t j = k; j < top.size(); ++j) {
    const double upper = top[j];
    top[j] = cosine * upper + sine * bottom[j];
    bottom[j] = cosine * bottom[j] - sine * upper;
  }
  return length;
}

void ReducedHessian::triangulate_from(std::size_t first) {
  for (std::size_t k = first; k + 1 < size(); ++k) {
    rotate(k, rows_[k][k], rows_[k + 1][k]);
    rows_[k + 1][k] = 0;
  }
}

}  // namespace corbel::detail::reduced
