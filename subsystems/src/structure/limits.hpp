#pragma once

#include <cstddef>

namespace corbel::subsystems::detail {

/// Load cases times nodes and members.
inline constexpr std::size_t max_truss_responses = 10'000'000;
/// The highest mode that a frequency limit may name.
inline constexpr std::size_t max_limited_mode = 100;
/// With every INCLUDE read.
inline constexpr std::size_t max_deck_lines = 4'000'000;
inline constexpr std::size_t max_deck_bytes = 400'000'000;
inline constexpr std::size_t max_replicated_cards = 200'000;
inline constexpr std::size_t max_include_depth = 32;
inline constexpr std::size_t max_includes = 10'000;
/// Coordinate systems, each defined in the next.
inline constexpr std::size_t max_frame_depth = 500;
/// LOAD cards, each named by the next; and likewise DRESP2 cards.
inline constexpr std::size_t max_load_depth = 20;
inline constexpr std::size_t max_plies = 1000;
/// In one subcase.
inline constexpr std::size_t max_deck_modes = 500;
/// Supports, loads and design limits, once ranges and sets are spelled out for each subcase.
inline constexpr std::size_t max_deck_expansion = 5'000'000;

}  // namespace corbel::subsystems::detail
