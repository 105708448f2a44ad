#pragma once

#include <nlohmann/json_fwd.hpp>

#include "corbel/drawing.hpp"

namespace corbel::detail {

/// As assets/drawing.js reads it. Throws InputError if its parts do not fit each other.
nlohmann::json drawing_data(const Drawing& drawing);

}  // namespace corbel::detail
