#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace corbel::detail {

/// "; did you mean 'x'?" for a known name that resembles `unknown`. If none does, a list of the
/// known names, the nearest first. Nothing if `known` is empty.
std::string did_you_mean(std::string_view unknown, const std::vector<std::string>& known);

}  // namespace corbel::detail
