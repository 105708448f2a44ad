#include "numerics/random.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::detail {

std::uint64_t scramble(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

std::uint64_t random_bits(std::uint64_t seed, std::uint64_t stream, std::uint64_t position) {
  return scramble(scramble(scramble(seed) + stream) + position);
}

double random_fraction(std::uint64_t seed, std::uint64_t stream, std::uint64_t position) {
  return (static_cast<double>(random_bits(seed, stream, position) >> 12) + 0.5) * 0x1p-52;
}

double between(double from, double to, double fraction, bool logarithmic) {
  if (!logarithmic) {
    return std::lerp(from, to, fraction);
  }
  const double value = std::pow(10.0, std::lerp(std::log10(from), std::log10(to), fraction));
  return std::clamp(value, std::min(from, to), std::max(from, to));
}

double draw_start(double lower, double upper, double usual, double fraction) {
  const double reach = 10 * (usual == 0 ? 1 : std::abs(usual));
  const double from = std::isfinite(lower) ? lower : usual - reach;
  const double to = std::isfinite(upper) ? upper : usual + reach;
  return between(from, to, fraction, from > 0 && to > 1e3 * from);
}

}  // namespace corbel::detail
