#pragma once

#include <cstddef>

namespace corbel::detail {

inline constexpr std::size_t max_study_cases = 100'000'000;
/// Varied parameters and recorded values together.
inline constexpr std::size_t max_study_columns = 1'000;
/// A model with more variables records none of them unless the study asks.
inline constexpr std::size_t max_default_columns = 50;
/// Past this many numbers, percentiles come from a random share of the cases.
inline constexpr std::size_t max_scatter_numbers = 10'000'000;
/// In bytes. A longer message is cut.
inline constexpr std::size_t max_case_message = 1'000;

}  // namespace corbel::detail
