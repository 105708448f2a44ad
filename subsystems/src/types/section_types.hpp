#pragma once

#include "corbel/model_file.hpp"

namespace corbel::subsystems::detail {

/// Adds the model file's types `tube`, `square_hollow` and `solid_bar`.
void add_section_types(Registry& registry);

}  // namespace corbel::subsystems::detail
