#pragma once

#include <optional>

#include "corbel/errors.hpp"
#include "problem/problem.hpp"

namespace corbel::detail {

/// What to tell the user of the blocks into which a flat problem's constraints fall. Nothing if it
/// has subsystems, is small enough to take in at a glance, or is all of one piece.
std::optional<Diagnostic> block_note(const Layout& layout);

}  // namespace corbel::detail
