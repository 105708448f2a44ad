#pragma once

// This folder is what the first release promised: its files, its C++ API and its command line.
// Nothing here is ever edited or removed, the samples in format1/ least of all. If a test fails,
// the change that made it fail breaks users. A later release adds files of its own.
//
// The tests use only the public headers. They compare with closed forms, and never with the wording
// of a message or a number of iterations.

#include <cmath>
#include <filesystem>
#include <string>

#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {

inline std::filesystem::path sample(const std::string& name) {
  return source_file("tests/compatibility/format1/" + name);
}

/// Within what the default tolerances leave of an optimum.
inline auto near(double expected) { return WithinAbs(expected, 1e-4 * std::abs(expected) + 1e-9); }

}  // namespace corbel::testing
