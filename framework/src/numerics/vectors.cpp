#include "numerics/vectors.hpp"

#include <array>

#include "numerics/pack.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail {
namespace {

constexpr std::size_t vector_grain = 32768;

CORBEL_VECTORIZED double dot_piece(const double* a, const double* b, std::size_t count) {
  std::array<Pack, 4> sums{};
  std::size_t k = 0;
  for (; k + sums.size() * Pack::lanes <= count; k += sums.size() * Pack::lanes) {
#pragma GCC unroll 4
    for (std::size_t s = 0; s < sums.size(); ++s) {
      sums[s] += Pack::load(a + k + s * Pack::lanes) * Pack::load(b + k + s * Pack::lanes);
    }
  }
  double total = ((sums[0] + sums[1]) + (sums[2] + sums[3])).sum();
  for (; k < count; ++k) {
    total += a[k] * b[k];
  }
  return total;
}

CORBEL_VECTORIZED void add_piece(double factor, const double* __restrict from,
                                 double* __restrict to, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) {
    to[k] += factor * from[k];
  }
}

}  // namespace

double dot_product(std::span<const double> a, std::span<const double> b) {
  return sum_over_chunks<double>(a.size(), vector_grain, [&](std::size_t begin, std::size_t end) {
    return dot_piece(a.data() + begin, b.data() + begin, end - begin);
  });
}

void add_multiple(double factor, std::span<const double> from, std::span<double> to) {
  for_each_chunk(from.size(), vector_grain, [&](std::size_t begin, std::size_t end) {
    add_piece(factor, from.data() + begin, to.data() + begin, end - begin);
  });
}

}  // namespace corbel::detail
