#pragma once

#include <optional>
#include <string_view>

#include "corbel/subsystems/steel_code.hpp"

namespace corbel::subsystems::detail {

/// The section with the properties of its shape and dimensions, fillets and corners included. An
/// angle's toes have half its root radius, as in EN 10056-1.
SteelSection with_properties(SteelSection section);

/// The section with each of its lengths multiplied by `factor`.
SteelSection scaled(SteelSection section, double factor);

/// How many millimetres make "m", "in" and the like.
std::optional<double> millimetres_in(std::string_view unit);

}  // namespace corbel::subsystems::detail
