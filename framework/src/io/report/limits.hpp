#pragma once

#include <cstddef>

namespace corbel::detail {

/// The variables, the constraints and the reactions that a solve's report lists.
inline constexpr std::size_t max_report_rows = 5'000;
/// Cases times columns in a study's report. Each takes 5⅓ bytes.
inline constexpr std::size_t max_report_cells = 1'600'000;
/// The different messages that a study's report keeps.
inline constexpr std::size_t max_report_messages = 200;

}  // namespace corbel::detail
