#pragma once

#include <algorithm>
#include <cmath>

#include "corbel/options.hpp"

namespace corbel::detail {

/// The four difference schemes of Pibouleau, Floquet and Domenech, equations (23).
class DifferenceScheme {
 public:
  /// The derivative is (f(above) − f(below)) / (above − below). In a forward scheme `below` is x
  /// itself, where f is known. Where f has no value on one side, x can stand in for that side.
  struct Stencil {
    double below = 0;
    double above = 0;
  };

  explicit DifferenceScheme(const DifferenceOptions& options) {
    using Scheme = DifferenceOptions::Scheme;
    central_ = options.scheme == Scheme::central || options.scheme == Scheme::central_relative;
    relative_ = options.scheme != Scheme::central && options.scheme != Scheme::forward;
    // The cube root and the square root of the rounding error.
    step_ = options.step > 0 ? options.step : central_ ? 6e-6 : 1.5e-8;
  }

  /// A relative increment would vanish with x, so it is taken of `least_size` (positive) at least.
  [[nodiscard]] Stencil around(double x, double least_size) const {
    const double increment = relative_ ? step_ * std::max(std::abs(x), least_size) : step_;
    return {central_ ? x - increment : x, x + increment};
  }

  [[nodiscard]] double step() const { return step_; }
  /// The relative truncation error, for a function that bends on the scale of its input.
  [[nodiscard]] double error() const { return central_ ? step_ * step_ : step_; }

 private:
  bool central_ = true;
  bool relative_ = true;
  double step_ = 0;
};

}  // namespace corbel::detail
