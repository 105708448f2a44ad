#pragma once

#include "corbel/options.hpp"

namespace corbel::detail {

/// Throws one InputError that gives field, value and rule for each bad option.
void check_options(const Options& options);

}  // namespace corbel::detail
