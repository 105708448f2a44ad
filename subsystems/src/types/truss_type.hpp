#pragma once

#include "corbel/model_file.hpp"

namespace corbel::subsystems::detail {

/// Builds the model file's type `truss`.
void build_truss(Subsystem subsystem, const Settings& settings);
void build_frame(Subsystem subsystem, const Settings& settings);

}  // namespace corbel::subsystems::detail
