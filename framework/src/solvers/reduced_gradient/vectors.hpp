#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace corbel::detail::reduced {

using Vector = std::vector<double>;
using View = std::span<const double>;

constexpr double unlimited = std::numeric_limits<double>::infinity();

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

/// Bounds on every variable and slack.
struct Box {
  Vector lower{};
  Vector upper{};

  /// How far `value` can go, as entry i, in the direction of `sign`.
  [[nodiscard]] double room(std::size_t i, double value, double sign) const {
    return sign > 0 ? upper[i] - value : value - lower[i];
  }

  bool operator==(const Box&) const = default;
};

}  // namespace corbel::detail::reduced
