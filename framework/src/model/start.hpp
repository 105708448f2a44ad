#pragma once

#include <vector>

#include "corbel/values.hpp"
#include "model/compile/program.hpp"

namespace corbel::detail::engine {

/// Makes room for the bounds and the start, and marks them all as not given.
void clear_ranges(Layout& layout, Index variables);

/// Applies the start values of the options, checks the bounds, and chooses a start within them for
/// every variable that lacks one.
void settle_ranges(const Program& program, const Values& start, Layout& layout,
                   std::vector<Diagnostic>& faults, std::vector<Diagnostic>& notes);

}  // namespace corbel::detail::engine
