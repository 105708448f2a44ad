#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

using Vector = std::vector<double>;
using View = std::span<const double>;

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

inline double dot(View a, View b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

inline double norm(View a) { return std::sqrt(dot(a, a)); }

inline double max_norm(View a) {
  double largest = 0;
  for (const double entry : a) {
    largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

inline void scale(std::span<double> a, double factor) {
  for (double& entry : a) {
    entry *= factor;
  }
}

/// a += factor · b
inline void add(std::span<double> a, double factor, View b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i] += factor * b[i];
  }
}

/// Largest in magnitude.
inline Index position_of_largest(View a) {
  const auto smaller = [](double x, double y) { return std::abs(x) < std::abs(y); };
  return static_cast<Index>(std::max_element(a.begin(), a.end(), smaller) - a.begin());
}

inline Index position_in(const std::vector<Index>& list, Index item) {
  return static_cast<Index>(std::find(list.begin(), list.end(), item) - list.begin());
}

}  // namespace corbel::detail
