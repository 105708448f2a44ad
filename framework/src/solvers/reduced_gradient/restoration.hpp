#pragma once

#include <optional>

#include "solvers/reduced_gradient/scaled_problem.hpp"

namespace corbel::detail::reduced {

/// For when linearizations lead no nearer to feasibility: minimizes the sum of the squared
/// violations from `point` on, and leaves it at the first point whose `max_violation` is at most
/// `target`. Gives an ending instead if the run is over, or if there is no such point to be found.
std::optional<Ending> restore_feasibility(ScaledProblem& problem, Point& point, double target);

}  // namespace corbel::detail::reduced
