#pragma once

#include <string>

#include "corbel/model_file.hpp"

namespace corbel::subsystems::detail {

/// A size is a variable if its key gives a range, and else fixed. The groups' columns NAME_min,
/// NAME_max and NAME_start replace parts of the range.
Expression read_size(Subsystem& section, const Settings& settings, const std::string& name);

}  // namespace corbel::subsystems::detail
