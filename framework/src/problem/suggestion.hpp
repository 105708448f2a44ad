#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace corbel::detail {

/// "; did you mean 'x'?" for the known name nearest to `unknown`, or nothing if there is none.
std::string did_you_mean(std::string_view unknown, const std::vector<std::string>& known);

}  // namespace corbel::detail
