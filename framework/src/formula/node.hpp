#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "corbel/expression.hpp"

namespace corbel::detail {

/// An expression that refers to `path` (`A1`, `segment.volume`, `index`, `pi`), to be looked up
/// from the subsystem that uses it.
Expression named(std::string path, Location where);

}  // namespace corbel::detail
