#include "problem/optimality.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail {
namespace {

constexpr std::size_t test_grain = 16384;

/// A variable that cannot reach 0 is measured against itself. One that can gets a floor from its
/// start or its bounds, which are in its own units; only with neither is the floor 1.
double least_size(double lower, double upper, double start) {
  if (lower > 0 || upper < 0) {
    return 0;
  }
  constexpr double fraction = 0.1;
  if (start != 0) {
    return fraction * std::abs(start);
  }
  return upper > lower ? std::min(fraction * (upper - lower), 1.0) : 1.0;
}

struct Sums {
  double gain = 0;
  double slope = 0;
  double slope_change = 0;
  double step = 0;

  void operator+=(const Sums& other) {
    gain += other.gain;
    slope += other.slope;
    slope_change += other.slope_change;
    step = std::max(step, other.step);
  }
};

}  // namespace

double max_violation(const Layout& layout, const Point& point) {
  return largest_over_indices(layout.rows(), [&](Index j) {
    const double value = point.rows[j];
    const double excess = layout.kinds[j] == RowKind::equality ? std::abs(value) : value;
    return excess > 0 ? excess / point.sizes[j] : 0;
  });
}

void lagrangian_gradient(const Layout& layout, const Point& point,
                         std::span<const double> multipliers, std::vector<double>& gradient) {
  copy_into(gradient, point.gradient);
  const Pattern& pattern = layout.pattern;
  for (Index j = 0; j < pattern.rows(); ++j) {
    if (const double multiplier = multipliers[j]; multiplier != 0) {
      for_each_index(pattern.row(j).size(), [&, multiplier, first = pattern.begin(j)](Index k) {
        gradient[pattern.columns[first + k]] += multiplier * point.jacobian[first + k];
      });
    }
  }
}

OptimalityTest::OptimalityTest(const Layout& layout)
    : layout_(layout), least_size_(zeros(layout.start.size())) {
  for_each_index(least_size_.size(), [&](Index i) {
    least_size_[i] = least_size(layout.lower[i], layout.upper[i], layout.start[i]);
  });
}

double OptimalityTest::size_of(Index variable, double value) const {
  return std::max(std::abs(value), least_size_[variable]);
}

double OptimalityTest::gain_of(Index variable, double value, double slope) const {
  const double room = slope > 0 ? value - layout_.lower[variable] : layout_.upper[variable] - value;
  return std::abs(slope) * std::min(std::abs(room), size_of(variable, value));
}

double OptimalityTest::residual(const Point& point, std::span<const double> multipliers,
                                std::span<const double> objective_gradient,
                                std::span<const double> lagrangian) {
  if (last_x_.empty()) {
    copy_into(last_x_, point.x);
    copy_into(last_gradient_, objective_gradient);
  }
  Sums sums =
      sum_over_chunks<Sums>(point.x.size(), test_grain, [&](std::size_t begin, std::size_t end) {
        Sums part;
        for (std::size_t i = begin; i < end; ++i) {
          const double x = point.x[i];
          const double size =
              layout_.lower[i] < layout_.upper[i] ? size_of(static_cast<Index>(i), x) : 0;
          part.gain += gain_of(static_cast<Index>(i), x, lagrangian[i]);
          part.slope += std::abs(objective_gradient[i]) * size;
          part.slope_change += std::abs(objective_gradient[i] - last_gradient_[i]) * size;
          part.step = std::max(part.step, size > 0 ? std::abs(x - last_x_[i]) / size : 0);
          last_x_[i] = x;
          last_gradient_[i] = objective_gradient[i];
        }
        return part;
      });

  sums.gain += sum_over_indices(layout_.rows(), [&](Index j) {
    if (multipliers[j] < 0 && layout_.kinds[j] == RowKind::inequality) {
      return std::numeric_limits<double>::infinity();
    }
    // At a cusp the multipliers grow without limit, and would magnify a row's rounding.
    return std::abs(multipliers[j]) *
           std::max(std::abs(point.rows[j]) - 1e-13 * point.sizes[j], 0.0);
  });

  // Only a short step says anything about the curvature here, and one of a few ulps says nothing.
  if (sums.step > 1e-12) {
    curvature_ = sums.step < 0.1 ? sums.slope_change / sums.step : 0;
  }
  // |f| alone would be fooled by a constant term, and the curvature alone by a narrow valley.
  const double floor = std::clamp(std::abs(point.objective), 1e-3 * curvature_, curvature_);
  if (sums.gain == 0) {
    return 0;
  }
  const double scale = sums.slope + floor;
  return std::isfinite(sums.gain) && std::isfinite(scale) ? sums.gain / std::max(scale, sums.gain)
                                                          : std::numeric_limits<double>::infinity();
}

}  // namespace corbel::detail
