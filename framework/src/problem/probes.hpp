#pragma once

#include <optional>
#include <span>
#include <string>

#include "problem/run.hpp"

/// Questions about a point that only further analyses of the model can answer. Each leaves the
/// problem evaluated elsewhere.
namespace corbel::detail {

/// From the slopes at one point nearby. Empty if that has no value.
Curvature probe_curvature(Run& run, const Candidate& candidate);

/// Moves the suspects downhill, and marks those whose slope would change sign within their size.
void probe_turns(Run& run, const Candidate& candidate,
                 std::span<const OptimalityTest::Suspect> suspects, Curvature& curvature);

/// Whether the objective falls past any bound on the feasible ray from `previous` through `point`.
bool is_unbounded_ray(Run& run, const Point& point, std::span<const double> previous, double scale);

/// Moré and Wild's estimate, from high differences of the values along a line.
Noise measure_noise(Run& run, const Candidate& candidate, double scale);

/// A function whose slope along one direction plainly differs from that of its values.
struct WrongSlope {
  /// The row after the last stands for the objective.
  Index row = 0;
  double given = 0;
  double seen = 0;
};
std::optional<WrongSlope> find_wrong_slope(Run& run, std::span<const double> x);

}  // namespace corbel::detail
