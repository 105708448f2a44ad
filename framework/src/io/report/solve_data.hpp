#pragma once

#include <nlohmann/json_fwd.hpp>

#include "corbel/result.hpp"
#include "model/outline.hpp"

// The parts of a solve's report, as assets/solve.js and graph.js read them.

namespace corbel::detail {

/// By how much a utilisation may pass 1 before the limit is shown as violated.
double violation_margin(const Result& result);

nlohmann::json variables_data(const Result& result);
nlohmann::json constraints_data(const Result& result);
nlohmann::json subsystems_data(const Outline& outline, const Result& result);
}  // namespace corbel::detail
