#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "subproblem/coordination/child_layout.hpp"
#include "subproblem/lanes.hpp"

namespace corbel::detail {

/// One number for each child of a pack.
using Lanes = std::array<double, pack_width>;

template <class Body>
void each_lane(Body body) {
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#pragma GCC unroll 1
#endif
  for (Index lane = 0; lane < pack_width; ++lane) {
    body(lane);
  }
}

/// Where `lane_exp` stops falling.
constexpr double least_exponent = -200;

/// exp(x) for x <= 0, to 2e-14. Unlike the library's, it runs in vector registers and has the same
/// bits on every system.
inline double lane_exp(double x) {
  constexpr double shifter = 0x1.8p52;  // Adding it rounds to a whole number, in the last bits.
  x = larger(x, least_exponent);
  const double shifted = x * 1.4426950408889634 + shifter;
  const double twos = shifted - shifter;
  const double r = (x - twos * 0.693147180369123816) - twos * 1.90821492927058770e-10;
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double series =
      ((1 + r) + r2 * (1.0 / 2 + r * (1.0 / 6))) +
      r4 *
          (((1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040))) +
           r4 * ((1.0 / 40320 + r * (1.0 / 362880)) + r2 * (1.0 / 3628800 + r * (1.0 / 39916800))));
  return series * std::bit_cast<double>((std::bit_cast<std::uint64_t>(shifted) + 1023) << 52U);
}

/// ln x for x >= 1, to within 0.06: the exponent, and the mantissa taken as linear.
inline double rough_log(double x) {
  constexpr std::uint64_t two_to_the_52 = 0x4330000000000000;
  const double bits =
      std::bit_cast<double>((std::bit_cast<std::uint64_t>(x) >> 12U) | two_to_the_52) - 0x1p52;
  return (bits * 0x1p-40 - 1023) * 0.6931471805599453;
}

}  // namespace corbel::detail
