#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

using Solver = std::function<Ending(Run&, std::span<const double> start)>;

/// What a search for a feasible point has found. With neither part, it has shown nothing.
struct Restoration {
  std::vector<double> feasible{};
  /// `infeasible`, or why the run must stop.
  std::optional<Ending> ending{};
};

/// Minimizes the largest violation from `start`. This is the only proof of infeasibility that the
/// driver accepts from an iterative method: a positive least violation that has passed the
/// optimality test. That point then becomes the run's best, and the conflict is the rows that hold
/// it up, with those of `suspected` that it violates.
Restoration restore_feasibility(Run& run, std::vector<double> start, const Solver& solver,
                                std::span<const Index> suspected);

}  // namespace corbel::detail
