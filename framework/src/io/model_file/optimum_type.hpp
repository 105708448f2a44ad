#pragma once

#include <filesystem>

#include "corbel/model_file.hpp"

namespace corbel::detail {

/// The registry for reading `file`, with the type `optimum`: another model file as a nested child.
Registry with_optimum_type(Registry registry, const std::filesystem::path& file);

}  // namespace corbel::detail
