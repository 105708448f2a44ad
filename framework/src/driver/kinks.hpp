#pragma once

#include <vector>

#include "model/instance.hpp"
#include "problem/run.hpp"

namespace corbel::detail {

/// Solves a model that may have kinks, such as those of `max` or of a table.
///
/// The chosen method runs on the model itself until it circles a kink or stalls. The solve then
/// goes on in epigraph form, which is smooth, and its optimum counts once the model itself agrees
/// there. The run's best point then has the epigraph's variables and multipliers after its own.
/// `options` are the run's.
Ending solve_across_kinks(Instance& instance, Run& run, Options& options);

}  // namespace corbel::detail
