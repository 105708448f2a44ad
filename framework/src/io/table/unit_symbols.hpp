#pragma once

#include <string_view>

namespace corbel::detail {

/// Whether the text is made of common unit symbols, in any letter case: `mm`, `kN/m²`, `lbf·in`.
/// It serves only to tell a row of units from a row of data.
bool looks_like_unit(std::string_view text);

}  // namespace corbel::detail
