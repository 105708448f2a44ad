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
/// Each limit with all its copies and entries as one, by falling summed cost. None, unless some
/// limit repeats.
nlohmann::json costs_data(const Result& result);
/// Null for a continuous design.
nlohmann::json stock_data(const Result& result);
nlohmann::json subsystems_data(const Outline& outline, const Result& result);
}  // namespace corbel::detail
