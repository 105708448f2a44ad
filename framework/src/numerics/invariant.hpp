#pragma once

#include <stdexcept>
#include <string>

namespace corbel::detail {

/// Checks what the code itself must guarantee, in every build. It throws, since a task must not
/// abort, and is for conditions that cost little beside the work that they guard.
inline void invariant(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(std::string("internal error, please report it: expected that ") + what);
  }
}

}  // namespace corbel::detail
