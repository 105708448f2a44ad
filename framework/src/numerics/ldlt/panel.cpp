#include "numerics/ldlt/panel.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "numerics/ldlt/symbolic.hpp"
#include "numerics/pack.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail {
namespace {

/// Twice a `Pack`, for the processors whose registers hold it.
using WideVector [[gnu::vector_size(2 * sizeof(Pack)), gnu::aligned(alignof(double))]] = double;

constexpr Index narrow_rows = 2 * Pack::lanes;

/// The arguments of `subtract_product`, with L(columns) D tile by tile.
struct Product {
  const Panel& from;
  Span columns;
  Index depth;
  const double* scaled;
  const Panel& target;
  const Index* places;
};

/// The next `count` numbers, and zeros after them. What lies beyond may be another task's.
[[gnu::always_inline]] inline Pack load_first(const double* from, Index count) {
  if (count >= Pack::lanes) {
    return Pack::load(from);
  }
  return {
      Pack::Vector{count > 0 ? from[0] : 0, count > 1 ? from[1] : 0, count > 2 ? from[2] : 0, 0}};
}

/// Some rows of the first `depth` columns, times the pivots, tile by tile.
[[gnu::always_inline]] inline void pack_scaled(const Panel& from, Span rows, Index depth,
                                               double* to) {
  for (Index row = rows.begin; row < rows.end; row += tile_columns) {
    for (Index k = 0; k < depth; ++k, to += tile_columns) {
      (from.pivots[k] * load_first(from.column(k) + row, rows.end - row)).store(to);
    }
  }
}

/// Too few rows for a tile, of the first `depth` columns, padded with zeros.
[[gnu::always_inline]] inline void pad_rows(const Panel& from, Span rows, Index depth, double* to) {
  const Index count = rows.end - rows.begin;
  for (Index k = 0; k < depth; ++k, to += narrow_rows) {
    const double* column = from.column(k) + rows.begin;
    load_first(column, count).store(to);
    load_first(column + std::min(count, Pack::lanes), count - Pack::lanes).store(to + Pack::lanes);
  }
}

/// The work on rows that fill two registers or less. Their numbers are at `left`, with `stride`
/// from one column to the next.
template <class Register, Index Lanes>
[[gnu::always_inline]] inline void subtract_strip(const Product& product, Span rows,
                                                  const double* left, Index stride) {
  const auto& [from, columns, depth, scaled, target, places] = product;
  const Index count = rows.end - rows.begin;
  std::array<Index, 2 * Lanes> at;
  for (Index r = 0; r < count; ++r) {
    at[r] = places[from.rows[rows.begin + r]];
  }
  for (Index column = columns.begin; column < std::min(columns.end, rows.end);
       column += tile_columns) {
    // NOLINTNEXTLINE(*-avoid-c-arrays): a template's argument would lose the vector's alignment.
    Register tile[tile_columns][2] = {};
    const double* right = scaled + (column - columns.begin) * depth;
    const double* entries = left;
    for (Index k = 0; k < depth; ++k, entries += stride, right += tile_columns) {
      Register upper;
      Register lower;
      std::memcpy(&upper, entries, sizeof upper);
      std::memcpy(&lower, entries + Lanes, sizeof lower);
#pragma GCC unroll 4
      for (Index c = 0; c < tile_columns; ++c) {
        tile[c][0] += right[c] * upper;
        tile[c][1] += right[c] * lower;
      }
    }
#pragma GCC unroll 4
    for (Index c = 0; c < tile_columns; ++c) {
      if (column + c >= columns.end) {
        break;
      }
      double* to = target.column(from.rows[column + c] - target.rows[0]);
#pragma GCC unroll 2
      for (Index half = 0; half < 2; ++half) {
        const Index first = half * Lanes;
        Register entry = tile[c][half];
        if (count >= first + Lanes && at[first + Lanes - 1] == at[first] + Lanes - 1) {
          std::memcpy(&entry, to + at[first], sizeof entry);
          entry -= tile[c][half];
          std::memcpy(to + at[first], &entry, sizeof entry);
          continue;
        }
        for (Index r = first; r < std::min(count, first + Lanes); ++r) {
          to[at[r]] -= entry[r - first];
        }
      }
    }
  }
}

/// Does the whole strips, and gives the first row that is left.
CORBEL_WIDE_VECTORS Index subtract_wide_strips(const Product& product, Span rows) {
  constexpr Index strip = 2 * narrow_rows;
  const Panel& from = product.from;
  Index row = rows.begin;
  for (; row + strip <= rows.end; row += strip) {
    // So many short columns side by side are more than the processor foresees.
    for (Index k = 0; k < product.depth && row + 2 * strip <= rows.end; ++k) {
      __builtin_prefetch(from.column(k) + row + strip + strip / 2 - 1);
      __builtin_prefetch(from.column(k) + row + 2 * strip - 1);
    }
    subtract_strip<WideVector, narrow_rows>(product, {row, row + strip}, from.values + row,
                                            from.height);
  }
  return row;
}

}  // namespace

CORBEL_VECTORIZED void subtract_product(const Panel& from, Span rows, Span columns, Index depth,
                                        const Panel& target, const Index* places) {
  std::array<double, widest_supernode * widest_supernode> scaled;
  std::array<double, narrow_rows * widest_supernode> padded;
  pack_scaled(from, columns, depth, scaled.data());
  const Product product{from, columns, depth, scaled.data(), target, places};
  if (rows.end - rows.begin >= 2 * narrow_rows && has_wide_vectors()) {
    rows.begin = subtract_wide_strips(product, rows);
  }
  for (Index row = rows.begin; row < rows.end; row += narrow_rows) {
    const Span strip{row, std::min(row + narrow_rows, rows.end)};
    const bool is_whole = strip.end - row == narrow_rows;
    if (!is_whole) {
      pad_rows(from, strip, depth, padded.data());
    }
    subtract_strip<Pack::Vector, Pack::lanes>(product, strip,
                                              is_whole ? from.values + row : padded.data(),
                                              is_whole ? from.height : narrow_rows);
  }
}

}  // namespace corbel::detail
