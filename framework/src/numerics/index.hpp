#pragma once

#include <cstdint>

namespace corbel::detail {

/// Counts variables, rows and the entries of sparse matrices.
using Index = std::int32_t;

}  // namespace corbel::detail
