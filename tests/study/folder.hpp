#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

#include "support/scratch.hpp"

namespace corbel::testing {

inline std::string results_in(const std::filesystem::path& folder) {
  return contents(folder / "results.csv");
}

/// The lines of a folder's store after its header: torn ones too, once they are ended.
inline std::size_t stored_lines(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / "cases.store")) {
    return 0;
  }
  const std::string bytes = contents(folder / "cases.store");
  return std::max<std::size_t>(std::count(bytes.begin(), bytes.end(), '\n'), 3) - 3;
}

}  // namespace corbel::testing
