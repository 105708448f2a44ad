#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "corbel/study.hpp"
#include "numerics/random.hpp"

namespace corbel::detail {

/// `count` points in the open unit cube. Each is made from its number alone.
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

}  // namespace corbel::detail
