#pragma once

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail::reduced {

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
