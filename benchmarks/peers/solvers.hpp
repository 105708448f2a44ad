#pragma once

#include "../trial.hpp"
#include "problem.hpp"

namespace corbel::bench {

// Each stops by its own test or at the problem's target, and leaves the problem at its answer.
// It returns the solver's status.

/// The options are Ipopt's own.
std::string solve_by_ipopt(Problem& problem, const Arguments& options);

/// `algorithm` is "slsqp" or "mma". The options are `ftol_rel`, `objective_weight`, and the
/// algorithm's own parameters.
std::string solve_by_nlopt(Problem& problem, const std::string& algorithm, Arguments options);

}  // namespace corbel::bench
