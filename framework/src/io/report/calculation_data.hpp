#pragma once

#include <nlohmann/json_fwd.hpp>

#include "corbel/calculation.hpp"

namespace corbel::detail {

/// As assets/sheets.js reads it.
nlohmann::json calculation_data(const Calculations& calculations);

}  // namespace corbel::detail
