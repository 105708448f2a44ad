#pragma once

#include "study/row.hpp"

namespace corbel::detail {

/// Whether a case ended for a cause that passes: no folder or no space to run a program in, no
/// process to be had, or a program that was killed from outside. It is told by the message, so
/// that it holds for the rows of every store.
bool met_outage(const Row& row);

}  // namespace corbel::detail
