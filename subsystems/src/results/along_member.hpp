#pragma once

#include <algorithm>
#include <array>
#include <cmath>

/// A frame member between its ends, at s from 0 at end a to 1 at end b. Its moment is the parabola
/// through three values: at end a, the middle and end b.
namespace corbel::subsystems::detail {

inline double moment_at(const std::array<double, 3>& moment, double s) {
  return moment[0] * (1 - s) * (1 - 2 * s) + 4 * moment[1] * s * (1 - s) +
         moment[2] * s * (2 * s - 1);
}

/// The value of greatest size, with its sign.
inline double peak_of(const std::array<double, 3>& moment) {
  const double square = 2 * (moment[0] + moment[2]) - 4 * moment[1];
  const double vertex =
      square == 0 ? 0 : std::clamp((moment[0] - moment[2] + square) / (2 * square), 0.0, 1.0);
  return std::max({moment[0], moment[2], moment_at(moment, vertex)},
                  [](double a, double b) { return std::abs(a) < std::abs(b); });
}

/// The w with w'' = moment and w(0) = w(1) = 0.
inline double bent_by(const std::array<double, 3>& moment, double s) {
  const double square = 2 * (moment[0] + moment[2]) - 4 * moment[1];
  const double linear = moment[2] - moment[0] - square;
  return s * (moment[0] * (s - 1) / 2 + linear * (s * s - 1) / 6 + square * (s * s * s - 1) / 12);
}

}  // namespace corbel::subsystems::detail
