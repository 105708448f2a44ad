#pragma once

#include <string>
#include <string_view>

namespace corbel::detail {

inline constexpr int result_format = 1;

/// Text in quotes and escaped. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

}  // namespace corbel::detail
