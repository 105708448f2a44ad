#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "parallel/chunks.hpp"
#include "parallel/index.hpp"

namespace corbel::detail {

/// Enough light iterations to be worth a task.
constexpr std::size_t loop_grain = 8192;

/// body(0), ..., body(count - 1), in parallel if there are many.
template <class Body>
void for_each_index(std::size_t count, Body body) {
  for_each_chunk(count, loop_grain, [&](std::size_t begin, std::size_t end) {
    for (auto k = static_cast<Index>(begin); k < static_cast<Index>(end); ++k) {
      body(k);
    }
  });
}

/// The sum of term(0), ..., term(count - 1): the same bits on any number of threads.
template <class Total = double, class Term>
Total sum_over_indices(std::size_t count, Term term) {
  return sum_over_chunks<Total>(count, loop_grain, [&](std::size_t begin, std::size_t end) {
    Total total{};
    for (auto k = static_cast<Index>(begin); k < static_cast<Index>(end); ++k) {
      total += term(k);
    }
    return total;
  });
}

/// The largest magnitude among the values.
inline double largest_of(std::span<const double> values) {
  struct Largest {
    double value = 0;
    void operator+=(Largest other) { value = std::max(value, other.value); }
  };
  return sum_over_indices<Largest>(values.size(),
                                   [&](Index k) { return Largest{std::abs(values[k])}; })
      .value;
}

}  // namespace corbel::detail
