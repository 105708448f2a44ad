#pragma once

#include "corbel/model_file.hpp"

namespace corbel::subsystems {

/// Every ready-made type and file format, for `load`. A user's own may be added to the result.
Registry registry();

}  // namespace corbel::subsystems
