#pragma once

#include <nlohmann/json_fwd.hpp>

#include "corbel/drawing.hpp"
#include "corbel/result.hpp"
#include "model/outline.hpp"

// The parts of a solve's report, as assets/solve.js, graph.js and drawing.js read them.

namespace corbel::detail {

/// By how much a utilisation may pass 1 before the limit is shown as violated.
double violation_margin(const Result& result);

nlohmann::json variables_data(const Result& result);
nlohmann::json constraints_data(const Result& result);
nlohmann::json subsystems_data(const Outline& outline, const Result& result);
/// Throws InputError if a bar's node is not in the drawing.
nlohmann::json drawing_data(const Drawing& drawing);

}  // namespace corbel::detail
