#pragma once

#include <string>
#include <vector>

#include "corbel/model_file.hpp"

namespace corbel::subsystems::detail {

/// What `type = "structure"` gives each section: the resultants in the order of the shell's, and
/// then `length` and `width`.
const std::vector<std::string>& panel_inputs();

/// `plate_panel`, `blade_panel`, `tee_panel`, `z_panel` and `hat_panel`.
void add_panel_types(Registry& registry);

}  // namespace corbel::subsystems::detail
