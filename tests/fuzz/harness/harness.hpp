#pragma once

#include <filesystem>
#include <string_view>

#include "support/faults.hpp"
#include "support/scratch.hpp"

namespace corbel::testing {

/// Each fuzzer defines this. It may throw InputError; anything else that goes wrong is a finding.
void fuzz(std::string_view bytes);

/// Holds the input, and the files that it may name.
const Scratch& fuzz_folder();

}  // namespace corbel::testing
