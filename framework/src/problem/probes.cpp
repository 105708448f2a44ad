#include "problem/probes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace corbel::detail {
namespace {

/// A direction with no pattern, in which each variable moves by up to `length` times its size
/// towards where it has more room.
template <class Size>
std::vector<double> irregular_move(const Layout& layout, std::span<const double> x, double length,
                                   Size&& size_of) {
  std::vector<double> move(x.size());
  for (Index i = 0; i < layout.variables(); ++i) {
    const double above = layout.upper[i] - x[i];
    const double below = x[i] - layout.lower[i];
    const double weight = 0.5 + 0.5 * std::fmod((i + 1) * std::numbers::phi, 1.0);
    move[i] = std::min(weight * length * size_of(i, x[i]), std::max(above, below));
    move[i] *= above >= below ? 1 : -1;
  }
  return move;
}

std::vector<double> move_by_sizes(const Run& run, std::span<const double> x, double length) {
  return irregular_move(run.layout(), x, length,
                        [&](Index i, double value) { return run.test().size_of(i, value); });
}

Point along(const Layout& layout, std::span<const double> x, std::span<const double> move,
            double part) {
  Point point{.x = {x.begin(), x.end()}};
  for (Index i = 0; i < layout.variables(); ++i) {
    point.x[i] = std::clamp(x[i] + part * move[i], layout.lower[i], layout.upper[i]);
  }
  return point;
}

/// Differenced slopes change by their own error over too short a move.
double nudge_for(const Layout& layout) { return layout.derivative_error > 1e-9 ? 1e-2 : 1e-4; }

/// Leaves the complete ∇f in the point. Gives ∇L, or nothing if there is no value.
std::vector<double> slopes_at(Run& run, Point& point, std::span<const double> multipliers) {
  std::vector<double> lagrangian;
  if (run.analyze(point)) {
    return {};
  }
  lagrangian_gradient(run.layout(), point, multipliers, lagrangian);
  if (run.add_remainder(1, multipliers, lagrangian) || run.add_remainder(1, {}, point.gradient)) {
    return {};
  }
  return lagrangian;
}

/// Far out, a row's own terms drown its sides in rounding.
void widen_sizes_by_terms(const Layout& layout, Point& point) {
  for (Index j = 0; j < layout.rows(); ++j) {
    for (Index k = layout.pattern.begin(j); k < layout.pattern.end(j); ++k) {
      const double term = std::abs(point.jacobian[k] * point.x[layout.pattern.columns[k]]);
      point.sizes[j] = std::max(point.sizes[j], 1e-6 * term);
    }
  }
}

/// The objective stands after the rows.
double value_of(const Point& point, Index row) {
  return row < std::ssize(point.rows) ? point.rows[row] : point.objective;
}

}  // namespace

Curvature probe_curvature(Run& run, const Candidate& candidate) {
  const Layout& layout = run.layout();
  const std::vector<double>& x = candidate.point.x;
  const double nudge = nudge_for(layout);
  const std::vector<double> move = irregular_move(
      layout, x, nudge, [&](Index i, double value) { return run.test().probe_size(i, value); });
  for (const double side : {1.0, -1.0}) {
    Point neighbour = along(layout, x, move, side);
    Curvature curvature{.lagrangian = slopes_at(run, neighbour, candidate.multipliers)};
    if (!curvature.lagrangian.empty()) {
      curvature.objective = std::move(neighbour.gradient);
      for (Index i = 0; i < layout.variables(); ++i) {
        curvature.objective[i] =
            std::abs(curvature.objective[i] - candidate.objective_gradient[i]) / nudge;
        curvature.lagrangian[i] =
            std::abs(curvature.lagrangian[i] - candidate.lagrangian[i]) / nudge;
      }
      return curvature;
    }
  }
  return {};
}

void probe_turns(Run& run, const Candidate& candidate,
                 std::span<const OptimalityTest::Suspect> suspects, Curvature& curvature) {
  constexpr double part = 0.1;
  Point neighbour{.x = candidate.point.x};
  for (const auto& [i, reach] : suspects) {
    const double move = std::min(part * run.test().probe_size(i, neighbour.x[i]), reach / 2);
    neighbour.x[i] -= std::copysign(move, candidate.lagrangian[i]);
  }
  const std::vector<double> slopes = slopes_at(run, neighbour, candidate.multipliers);
  curvature.turns.assign(slopes.size(), 0);
  for (std::size_t k = 0; k < suspects.size() && !slopes.empty(); ++k) {
    const Index i = suspects[k].variable;
    curvature.turns[i] = static_cast<char>(slopes[i] / candidate.lagrangian[i] < 1 - 2 * part);
  }
}

bool is_unbounded_ray(Run& run, const Point& point, std::span<const double> previous,
                      double scale) {
  constexpr double runaway = 1e20;
  const Layout& layout = run.layout();
  std::vector<double> move(point.x.size());
  for (Index i = 0; i < layout.variables(); ++i) {
    move[i] = point.x[i] - previous[i];
    move[i] = std::isinf(move[i] > 0 ? layout.upper[i] : layout.lower[i]) ? move[i] : 0;
  }
  double reached = point.objective;
  for (const double factor : {1e1, 1e2, 1e4, 1e8, 1e16, 1e24}) {
    Point far = along(layout, point.x, move, factor);
    Failure failure = far.x == point.x ? Failure("no move") : run.evaluate(far);
    if (failure && far.x != point.x && reached == point.objective) {
      // An exponential overflows so far out.
      far = along(layout, point.x, move, 1);
      failure = run.evaluate(far);
    }
    if (failure || !(far.objective < reached)) {
      return false;
    }
    if (max_violation(layout, far) > run.options().feasibility && !run.differentiate(far)) {
      widen_sizes_by_terms(layout, far);
    }
    if (max_violation(layout, far) > run.options().feasibility) {
      return false;
    }
    reached = far.objective;
    if (point.objective - reached > runaway * scale) {
      return true;
    }
  }
  return false;
}

Noise measure_noise(Run& run, const Candidate& candidate, double scale) {
  // Uneven places, since even ones can keep in step with the rounding of a straight line.
  constexpr std::array places{0.0,   0.071, 0.179, 0.257, 0.367, 0.443,
                              0.557, 0.631, 0.739, 0.811, 0.919, 1.0};
  constexpr std::size_t samples = places.size();
  constexpr std::size_t order = 4;
  const Layout& layout = run.layout();
  const std::vector<double> move = move_by_sizes(run, candidate.point.x, 4e-3);
  std::vector<Point> line;
  line.reserve(samples);
  for (std::size_t k = 0; k < samples; ++k) {
    line.push_back(along(layout, candidate.point.x, move, places[k]));
  }
  const std::vector<Failure> failures = run.evaluate_all(line);
  const auto deviation = [&](Index row) {
    double squares = 0;
    int count = 0;
    for (std::size_t first = 0; first + order < samples; ++first) {
      // A divided difference, over the deviation that independent unit errors would give it.
      double difference = 0;
      double gain = 0;
      for (std::size_t k = first; k <= first + order; ++k) {
        double weight = 1;
        for (std::size_t other = first; other <= first + order; ++other) {
          weight /= other == k ? 1 : places[k] - places[other];
        }
        difference += failures[k] ? std::nan("") : weight * value_of(line[k], row);
        gain += weight * weight;
      }
      squares += std::isnan(difference) ? 0 : difference * difference / gain;
      count += static_cast<int>(!std::isnan(difference));
    }
    return std::sqrt(squares / std::max(count, 1));
  };
  Noise noise{.level = deviation(layout.rows()) / scale};
  double variance = noise.level * noise.level;
  for (Index j = 0; j < layout.rows(); ++j) {
    const double own = deviation(j);
    noise.level = std::max(noise.level, own / candidate.point.sizes[j]);
    variance += std::pow(candidate.multipliers[j] * own / scale, 2);
  }
  // Each variable's slope errs by about the noise in L over the step.
  noise.residual = layout.variables() * std::sqrt(variance) / layout.difference_step;
  return noise;
}

std::optional<WrongSlope> find_wrong_slope(Run& run, std::span<const double> x) {
  const Layout& layout = run.layout();
  const std::vector<double> move = move_by_sizes(run, x, 2e-4);
  std::array line{along(layout, x, move, 0.5), along(layout, x, move, 1),
                  along(layout, x, move, 0)};
  if (run.evaluate(line[0]) || run.evaluate(line[1]) || run.analyze(line[2])) {
    return {};
  }
  const Point& here = line[2];
  const auto check = [&](Index row, double given, double terms) -> std::optional<WrongSlope> {
    const double half = value_of(line[0], row) - value_of(here, row);
    const double whole = value_of(line[1], row) - value_of(here, row);
    const double seen = 4 * half - whole;
    const double size = row < layout.rows() ? here.sizes[row] : std::abs(here.objective);
    const double doubt = 4 * std::abs(whole - 2 * half) + 1e-7 * size;
    return std::abs(seen - given) > 0.25 * terms + doubt
               ? std::optional(WrongSlope{row, given, seen})
               : std::nullopt;
  };
  std::vector<double> gradient(x.size());
  // Each complete gradient of a large model costs a product, so only the objective's is taken.
  for (Index row = layout.rows(); row >= (layout.has_remainder ? layout.rows() : 0); --row) {
    double given = 0;
    double terms = 0;
    const auto add = [&](double slope, Index i) {
      given += slope * move[i];
      terms += std::abs(slope * move[i]);
    };
    if (row < layout.rows()) {
      for (Index k = layout.pattern.begin(row); k < layout.pattern.end(row); ++k) {
        add(here.jacobian[k], layout.pattern.columns[k]);
      }
    } else if (!run.complete_gradients(here, {&row, 1}, gradient)) {
      for (Index i = 0; i < layout.variables(); ++i) {
        add(gradient[i], i);
      }
    }
    if (const auto wrong = check(row, given, terms)) {
      return wrong;
    }
  }
  return {};
}

}  // namespace corbel::detail
