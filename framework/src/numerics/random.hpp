#pragma once

#include <cstdint>

// Every number here is a function of the seed and its own position. So any thread or rank can make
// any of them, in any order, and no list is ever held.

namespace corbel::detail {

/// The output function of SplitMix64 (Steele, Lea and Flood, 2014).
std::uint64_t scramble(std::uint64_t bits);

/// Entry `position` of one of the seed's independent streams: as bits, and uniform in (0, 1).
std::uint64_t random_bits(std::uint64_t seed, std::uint64_t stream, std::uint64_t position);
double random_fraction(std::uint64_t seed, std::uint64_t stream, std::uint64_t position);

/// The value a `fraction` of the way from one end to the other, evenly in it or in its logarithm.
double between(double from, double to, double fraction, bool logarithmic);

/// Draws a start for a variable: between its bounds, evenly in the logarithm if they are positive
/// and over three decades apart. An open side reaches ten times the size of the `usual` start.
double draw_start(double lower, double upper, double usual, double fraction);

}  // namespace corbel::detail
