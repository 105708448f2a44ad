#pragma once

// Hides the difference between Catch2 2 and 3.
#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <string>

namespace corbel::testing {

using Catch::Matchers::WithinAbs;
using Catch::Matchers::WithinRel;

/// How many of a costly property test's seeds to run. Sanitized code is tens of times slower.
constexpr unsigned affordable(unsigned seeds) {
#ifdef CORBEL_FEW_SEEDS
  return (seeds + 9) / 10;
#else
  return seeds;
#endif
}

inline auto contains(const std::string& part) {
#if __has_include(<catch2/catch_all.hpp>)
  return Catch::Matchers::ContainsSubstring(part);
#else
  return Catch::Matchers::Contains(part);
#endif
}

}  // namespace corbel::testing
