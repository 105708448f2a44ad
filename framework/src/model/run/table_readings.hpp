#pragma once

#include <vector>

#include "model/run/evaluator.hpp"

namespace corbel::detail::engine {

/// Adds a note for each declaration that reads outside a table, at the point evaluated last.
void note_readings_outside(Evaluator& evaluator, std::vector<Diagnostic>& notes);

}  // namespace corbel::detail::engine
