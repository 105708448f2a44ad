#include "subproblem/interior_point/normals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace corbel::detail {

double Normals::split(Vector& v, Vector& along) const {
  const auto dot = [&](const Vector& other) {
    return std::inner_product(v.begin(), v.begin() + dimensions_, other.begin(), 0.0);
  };
  const auto project = [&](Vector& parts) {
    for (Index k = 0; k < count_; ++k) {
      parts[k] = dot(q_[k]);
    }
  };
  const auto take_off = [&](const Vector& parts) {
    double rest = 0;
    for (Index i = 0; i < dimensions_; ++i) {
      double entry = v[i];
      for (Index k = 0; k < count_; ++k) {
        entry -= parts[k] * q_[k][i];
      }
      v[i] = entry;
      rest += entry * entry;
    }
    return rest;
  };
  project(along);
  if (count_ == dimensions_) {
    std::fill_n(v.begin(), dimensions_, 0.0);
    return 0;
  }
  const double whole = dot(v);
  double rest = take_off(along);
  // After cancellation, Gram-Schmidt needs a second sweep.
  if (rest < 1e-2 * whole) {
    Vector more;
    project(more);
    rest = take_off(more);
    for (Index k = 0; k < count_; ++k) {
      along[k] += more[k];
    }
  }
  return rest > 1e-20 * whole ? rest : 0;
}

void Normals::append(const Vector& across, const Vector& along, double squared_length) {
  const double length = std::sqrt(squared_length);
  const double inverse = 1 / length;
  for (Index i = 0; i < dimensions_; ++i) {
    q_[count_][i] = across[i] * inverse;
  }
  for (Index k = 0; k < count_; ++k) {
    r_[count_][k] = along[k];
  }
  r_[count_][count_] = length;
  inverse_diagonal_[count_] = inverse;
  ++count_;
}

void Normals::remove(Index position) {
  --count_;
  std::copy(r_.begin() + position + 1, r_.begin() + count_ + 1, r_.begin() + position);
  for (Index k = position; k < count_; ++k) {
    const double length = std::sqrt(r_[k][k] * r_[k][k] + r_[k][k + 1] * r_[k][k + 1]);
    inverse_diagonal_[k] = 1 / length;
    const double cosine = r_[k][k] * inverse_diagonal_[k];
    const double sine = r_[k][k + 1] * inverse_diagonal_[k];
    const auto rotate = [&](double& a, double& b) {
      const double first = cosine * a + sine * b;
      b = cosine * b - sine * a;
      a = first;
    };
    for (Index column = k; column < count_; ++column) {
      rotate(r_[column][k], r_[column][k + 1]);
    }
    for (Index i = 0; i < dimensions_; ++i) {
      rotate(q_[k][i], q_[k + 1][i]);
    }
  }
}

void Normals::weigh(Vector& along) const {
  for (Index k = count_ - 1; k >= 0; --k) {
    double rest = along[k];
    for (Index later = count_ - 1; later > k; --later) {
      rest -= r_[later][k] * along[later];
    }
    along[k] = rest * inverse_diagonal_[k];
  }
}

void Normals::lift(Vector& heights, Vector& y) const {
  for (Index k = 0; k < count_; ++k) {
    double rest = heights[k];
    for (Index earlier = 0; earlier < k; ++earlier) {
      rest -= r_[k][earlier] * heights[earlier];
    }
    const double height = heights[k] = rest * inverse_diagonal_[k];
    for (Index i = 0; i < dimensions_; ++i) {
      y[i] += height * q_[k][i];
    }
  }
}

}  // namespace corbel::detail
