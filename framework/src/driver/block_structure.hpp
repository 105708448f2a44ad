#pragma once

#include "corbel/result.hpp"
#include "problem/problem.hpp"

namespace corbel::detail {

/// Empty if the problem has subsystems, is small enough to take in at a glance, or is of one piece.
BlockStructure block_structure(const Layout& layout);

}  // namespace corbel::detail
