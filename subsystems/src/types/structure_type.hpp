#pragma once

#include "corbel/model_file.hpp"

namespace corbel::subsystems::detail {

/// The model file's `type = "structure"`: any deck, with panels or sized fields.
void build_structure(Subsystem subsystem, const Settings& settings);

}  // namespace corbel::subsystems::detail
