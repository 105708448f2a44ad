#pragma once

#include "corbel/model.hpp"
#include "corbel/options.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// Finds the best design. Bad input throws InputError before any work; every numerical outcome is
/// a status. The result is the same, bit for bit, on any number of threads.
/// `options` take the place of the model's own; to change a few, start from `model.options()`.
Result solve(const Model& model, const Options& options);
Result solve(const Model& model);

/// Evaluates the model at its start. Of the options, `parameters`, `start` and `threads` count.
Analysis analyze(const Model& model, const Options& options);
Analysis analyze(const Model& model);

}  // namespace corbel
