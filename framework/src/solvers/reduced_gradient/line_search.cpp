#include "solvers/reduced_gradient/line_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail::reduced {
namespace {

constexpr int most_trials = 30;

std::optional<double> settle_at(const Line& line, double step) {
  return step > 0 && line.value(step) && line.slope() ? std::optional(step) : std::nullopt;
}

/// Seeks Wolfe's conditions by quadratic interpolation. Slopes decide where values cannot.
std::optional<double> search_by_interpolation(const Line& line) {
  constexpr double least_decrease = 1e-4;
  constexpr double flat = 0.9;
  double good = 0;
  double good_value = line.first_value;
  double step = std::min(line.guess, line.longest);
  bool may_grow = true;
  for (int trial = 0; trial < most_trials; ++trial) {
    const std::optional<double> value = line.value(step);
    const double rise = value.value_or(unlimited) - line.first_value;
    const bool is_lower =
        value && *value < good_value && rise <= least_decrease * step * line.first_slope;
    const bool is_noise = value && (std::abs(rise) <= line.value_noise || step <= line.step_noise);
    const std::optional<double> slope = is_lower || is_noise ? line.slope() : std::nullopt;
    if (slope && (is_lower || *slope <= -flat * line.first_slope)) {
      if (*slope >= flat * line.first_slope || step >= line.longest || !may_grow) {
        return step;
      }
      good = step;
      good_value = *value;
      const double to_minimum = line.first_slope / std::min(line.first_slope - *slope, -1e-300);
      step = std::min(step * std::clamp(to_minimum, 2.0, 10.0), line.longest);
      continue;
    }
    if (good > 0) {
      break;
    }
    may_grow = false;
    if (slope) {
      step *= std::max(line.first_slope / (line.first_slope - *slope), 0.01);
    } else if (value && !is_lower && !is_noise) {
      const double fall = -step * line.first_slope;
      step *= std::clamp(fall / (2 * (rise + fall)), 0.05, 0.5);
    } else {
      step *= 0.4;
    }
  }
  return settle_at(line, good);
}

/// Brackets a minimum, and narrows the bracket to a twentieth of its far end, by values alone.
std::optional<double> search_by_golden_section(const Line& line) {
  constexpr double section = 2 - std::numbers::phi;
  const auto value_at = [&](double step) { return line.value(step).value_or(unlimited); };
  double near = 0;
  double best = 0;
  double best_value = line.first_value;
  double far = std::min(line.guess, line.longest);
  for (double value = value_at(far); value < best_value; value = value_at(far)) {
    near = best;
    best = far;
    best_value = value;
    if (far >= line.longest) {
      break;
    }
    far = std::min(near + (best - near) / section, line.longest);
  }
  for (int trial = 0; trial < most_trials && far - near > far / 20; ++trial) {
    const double step = best + section * (far - best > best - near ? far - best : near - best);
    if (const double value = value_at(step); value < best_value) {
      (step > best ? near : far) = best;
      best = step;
      best_value = value;
    } else {
      (step > best ? far : near) = step;
    }
  }
  return line.first_value - best_value > line.value_noise ? settle_at(line, best) : std::nullopt;
}

}  // namespace

std::optional<double> search(const Line& line, ReducedGradientOptions::Search method) {
  if (method == ReducedGradientOptions::Search::golden_section) {
    if (const std::optional<double> step = search_by_golden_section(line)) {
      return step;
    }
  }
  return search_by_interpolation(line);
}

}  // namespace corbel::detail::reduced
