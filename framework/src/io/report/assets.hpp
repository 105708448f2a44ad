#pragma once

#include <string_view>

namespace corbel::detail {

/// The text of a file in assets/, which the build embeds.
std::string_view report_asset(std::string_view name);

}  // namespace corbel::detail
