#pragma once

#include "corbel/model.hpp"
#include "corbel/options.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// Finds the best design. Bad input throws InputError before any work; every numerical outcome is
/// a status. The result is the same, bit for bit, on any number of threads.
Result solve(const Model& model, const Options& options);
/// The same, with the model's own options.
Result solve(const Model& model);

/// Evaluates the model at its start. Of the options, `parameters`, `start` and `threads` count.
Analysis analyze(const Model& model, const Options& options = {});

}  // namespace corbel
