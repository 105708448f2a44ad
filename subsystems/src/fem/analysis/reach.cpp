#include "fem/analysis/reach.hpp"

#include <algorithm>
#include <utility>

#include "numerics/parallel/vectorize.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::for_each_chunk;
using corbel::detail::Pack;
using corbel::detail::Pattern;

constexpr std::size_t task_entries = 65536;

CORBEL_VECTORIZED void add_rows(const Pattern& pattern, const Pack* values, const double* factors,
                                Pack* to, Index first, Index last) {
  for (Index row = first; row < last; ++row) {
    const double factor = factors[row];
    for (Index k = pattern.begin(row), end = pattern.end(row); k < end && factor != 0; ++k) {
      to[pattern.columns[k]] += factor * values[k];
    }
  }
}

CORBEL_VECTORIZED void add_some_products(const Pattern& pattern, const Pack* values, const Pack* x,
                                         double* result, Index first, Index last) {
  for (Index row = first; row < last; ++row) {
    Pack total;
    for (Index k = pattern.begin(row), end = pattern.end(row); k < end; ++k) {
      total += values[k] * x[pattern.columns[k]];
    }
    result[row] += total.sum();
  }
}

CORBEL_VECTORIZED void add_entries(std::span<const Index> places, const Pack* values, double rate,
                                   const Index* entry_of, Pack* to) {
  for (std::size_t k = 0; k < places.size(); ++k) {
    to[entry_of[places[k]]] += rate * values[k];
  }
}

/// Short rows stay in one chunk, since most chunks of them would share a place.
Index colour_grain(const Pattern& pattern) {
  return pattern.entries() / 512 > pattern.rows() ? 1 : pattern.rows() + 1;
}

}  // namespace

Reach::Reach(Pattern pattern, Index places)
    : pattern_(std::move(pattern)),
      places_(places),
      colouring_(pattern_, places, colour_grain(pattern_)) {}

Pattern Reach::along(const Pattern& directions) const {
  Pattern merged;
  std::vector<Index> latest(places_, -1);
  for (Index direction = 0; direction < directions.rows(); ++direction) {
    for (const Index cause : directions.row(direction)) {
      for (const Index place : pattern_.row(cause)) {
        if (std::exchange(latest[place], direction) != direction) {
          merged.columns.push_back(place);
        }
      }
    }
    merged.end_row();
  }
  return merged;
}

void Reach::merge(const std::vector<Pack>& values, const SparseRows& directions,
                  const Pattern& merged, std::vector<Pack>& result) const {
  result.resize(merged.entries());
  for_each_chunk(merged.rows(), merged.rows_holding(task_entries),
                 [&](std::size_t begin, std::size_t end) {
                   thread_local std::vector<Index> entry_of;
                   entry_of.resize(std::max<std::size_t>(entry_of.size(), places_));
                   for (auto direction = static_cast<Index>(begin);
                        direction < static_cast<Index>(end); ++direction) {
                     for (Index k = merged.begin(direction); k < merged.end(direction); ++k) {
                       entry_of[merged.columns[k]] = k;
                       result[k] = {};
                     }
                     directions.for_each_entry(direction, [&](Index cause, double rate) {
                       add_entries(pattern_.row(cause), values.data() + pattern_.begin(cause), rate,
                                   entry_of.data(), result.data());
                     });
                   }
                 });
}

void Reach::add_changes(const std::vector<Pack>& values, std::span<const double> change,
                        Pack* to) const {
  colouring_.for_each([&](Index first, Index last) {
    add_rows(pattern_, values.data(), change.data(), to, first, last);
  });
}

void Reach::add_products(const std::vector<Pack>& values, const Pack* x,
                         std::span<double> result) const {
  for_each_chunk(pattern_.rows(), pattern_.rows_holding(task_entries),
                 [&](std::size_t begin, std::size_t end) {
                   add_some_products(pattern_, values.data(), x, result.data(),
                                     static_cast<Index>(begin), static_cast<Index>(end));
                 });
}

}  // namespace corbel::subsystems::fem
