#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "numerics/index.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail {

/// Enough light iterations to be worth a task.
constexpr std::size_t loop_grain = 8192;

/// body(0), ..., body(count - 1), in parallel if there are many. Few cost no more than a plain
/// loop.
template <class Body>
[[gnu::always_inline]] inline void for_each_index(std::size_t count, Body body) {
  if (count <= loop_grain) {
    for (Index k = 0; k < static_cast<Index>(count); ++k) {
      body(k);
    }
    return;
  }
  for_each_chunk(count, loop_grain, [body](std::size_t begin, std::size_t end) {
    for (auto k = static_cast<Index>(begin); k < static_cast<Index>(end); ++k) {
      body(k);
    }
  });
}

/// The sum of term(0), ..., term(count - 1): the same bits on any number of threads.
template <class Total = double, class Term>
[[gnu::always_inline]] inline Total sum_over_indices(std::size_t count, Term term) {
  const auto sum = [term](std::size_t begin, std::size_t end) {
    Total total{};
    for (auto k = static_cast<Index>(begin); k < static_cast<Index>(end); ++k) {
      total += term(k);
    }
    return total;
  };
  return count <= loop_grain ? sum(0, count) : sum_over_chunks<Total>(count, loop_grain, sum);
}

/// The largest of term(0), ..., term(count - 1) and 0.
template <class Term>
double largest_over_indices(std::size_t count, Term term) {
  struct Largest {
    double value = 0;
    void operator+=(Largest other) { value = std::max(value, other.value); }
  };
  return sum_over_indices<Largest>(count, [&](Index k) { return Largest{term(k)}; }).value;
}

/// The largest magnitude among the values.
inline double largest_of(std::span<const double> values) {
  return largest_over_indices(values.size(), [&](Index k) { return std::abs(values[k]); });
}

/// `values.assign(size, {})`, in parallel if they are many.
template <class T>
void assign_zeros(std::vector<T>& values, std::size_t size) {
  values.resize(size);
  for_each_chunk(size, 2 * loop_grain, [&](std::size_t begin, std::size_t end) {
    std::fill(values.data() + begin, values.data() + end, T{});
  });
}

/// `to = from`, in parallel if they are long.
inline void copy_into(std::vector<double>& to, std::span<const double> from) {
  resize_in_parallel(to, from.size());
  for_each_chunk(from.size(), 2 * loop_grain, [&](std::size_t begin, std::size_t end) {
    std::copy(from.data() + begin, from.data() + end, to.data() + begin);
  });
}

}  // namespace corbel::detail
