#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "support/faults.hpp"
#include "support/scratch.hpp"

namespace corbel::testing {

/// Each fuzzer defines this. It may throw InputError; anything else that goes wrong is a finding.
void fuzz(std::string_view bytes);

/// The bytes as a file of that name, alone in its folder.
inline std::filesystem::path as_file(const std::string& name, std::string_view bytes) {
  static const Scratch folder;
  return folder.write(name, bytes);
}

}  // namespace corbel::testing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  corbel::testing::faults_of([&] {
    corbel::testing::fuzz({reinterpret_cast<const char*>(data), size});
  });
  return 0;
}
