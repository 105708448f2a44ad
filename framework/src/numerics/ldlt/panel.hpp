#pragma once

#include <cstddef>

#include "numerics/index.hpp"

namespace corbel::detail {

/// One supernode's numbers, by columns.
struct Panel {
  double* values;
  const Index* rows;
  Index height;
  Index width;
  const double* pivots;

  [[nodiscard]] double* column(Index k) const {
    return values + static_cast<std::size_t>(k) * height;
  }
};

struct Span {
  Index begin;
  Index end;
};

/// `subtract_product` takes this many columns at a time.
constexpr Index tile_columns = 4;

/// Subtracts L(rows) D L(columns)ᵀ, over the first `depth` columns of `from`. `places` tells where
/// each row of the matrix is in the target. The bits do not depend on the instruction set.
void subtract_product(const Panel& from, Span rows, Span columns, Index depth, const Panel& target,
                      const Index* places);

}  // namespace corbel::detail
