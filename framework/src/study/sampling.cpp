#include "study/sampling.hpp"

#include <bit>
#include <boost/random/sobol.hpp>

namespace corbel::detail {
namespace {

/// The image of `value` under a random permutation of [0, count). A Feistel network permutes the
/// next power of four, and is applied until its result falls in the range again.
std::uint64_t shuffled(std::uint64_t value, std::uint64_t count, std::uint64_t key) {
  const auto half = (std::bit_width(count) + 1) / 2;
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 0; round < 8; ++round) {
      const std::uint64_t low = value & mask;
      value = (low << half) | ((value >> half) ^ (scramble(key + (round << 32) + low) & mask));
    }
  } while (value >= count);
  return value;
}

}  // namespace

Sampler::Sampler(Study::Sampling method, std::size_t count, std::size_t dimensions,
                 std::uint64_t seed)
    : method_(method), count_(count), seed_(scramble(seed)) {
  if (method != Study::Sampling::sobol || dimensions == 0) {
    return;
  }
  // Point n is the XOR of the directions at the bits of n's Gray code, so direction k is point
  // 2^(k+1) - 1. The engine does not count the origin.
  directions_.resize(dimensions);
  boost::random::sobol engine(dimensions);
  for (std::size_t bit = 0; bit < 32; ++bit) {
    engine.seed((std::uint64_t{2} << bit) - 2);
    for (auto& directions : directions_) {
      directions[bit] = static_cast<std::uint32_t>(engine() >> 32);
    }
  }
}

double Sampler::coordinate(std::size_t point, std::size_t dimension) const {
  if (method_ == Study::Sampling::random) {
    return random_fraction(seed_, dimension, point);
  }
  return method_ == Study::Sampling::sobol ? sobol(point, dimension)
                                           : latin_hypercube(point, dimension);
}

double Sampler::latin_hypercube(std::size_t point, std::size_t dimension) const {
  const std::uint64_t key = random_bits(seed_, dimension, count_);
  const auto stratum = static_cast<double>(shuffled(point, count_, key));
  return (stratum + random_fraction(seed_, dimension, point)) / static_cast<double>(count_);
}

double Sampler::sobol(std::size_t point, std::size_t dimension) const {
  // A random digital shift keeps the sequence's balance, and takes its first point off the corner.
  auto bits = static_cast<std::uint32_t>(random_bits(seed_, dimension, 0));
  for (std::size_t gray = point ^ (point >> 1); gray != 0; gray &= gray - 1) {
    bits ^= directions_[dimension][std::countr_zero(gray)];
  }
  return (bits + 0.5) * 0x1p-32;
}

}  // namespace corbel::detail
