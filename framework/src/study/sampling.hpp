#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "corbel/study.hpp"

// Every number here is a function of the seed and its own position. So any thread or rank can make
// any case, in any order, and no list of samples is ever held.

namespace corbel::detail {

/// A uniform random number in (0, 1): entry `position` of one of the seed's independent streams.
double random_fraction(std::uint64_t seed, std::uint64_t stream, std::uint64_t position);

/// The value a `fraction` of the way from one end to the other, evenly in it or in its logarithm.
double between(double from, double to, double fraction, bool logarithmic);

/// `count` points in the open unit cube.
class Sampler {
 public:
  Sampler(Study::Sampling method, std::size_t count, std::size_t dimensions, std::uint64_t seed);

  [[nodiscard]] double coordinate(std::size_t point, std::size_t dimension) const;

 private:
  [[nodiscard]] double latin_hypercube(std::size_t point, std::size_t dimension) const;
  [[nodiscard]] double sobol(std::size_t point, std::size_t dimension) const;

  Study::Sampling method_;
  std::size_t count_;
  std::uint64_t seed_;
  /// Sobol's direction numbers, for each dimension.
  std::vector<std::array<std::uint32_t, 32>> directions_;
};

/// Draws a start for a variable: between its bounds, evenly in the logarithm if they are positive
/// and over three decades apart. An open side reaches ten times the size of the `usual` start.
double draw_start(double lower, double upper, double usual, double fraction);

}  // namespace corbel::detail
