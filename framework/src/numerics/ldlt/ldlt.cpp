#include "numerics/ldlt/ldlt.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numerics/invariant.hpp"
#include "numerics/ldlt/substitution.hpp"
#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail {
namespace {

constexpr Index tile_rows = 2 * Pack::lanes;
constexpr Index tile_columns = 4;
/// A tall panel's rows are shared among tasks in pieces of this many.
constexpr Index shared_rows = 128;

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

using Tile = std::array<std::array<Pack, 2>, tile_columns>;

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
  for (Index k = 0; k < depth; ++k, to += tile_rows) {
    const double* column = from.column(k) + rows.begin;
    load_first(column, count).store(to);
    load_first(column + std::min(count, Pack::lanes), count - Pack::lanes).store(to + Pack::lanes);
  }
}

[[gnu::always_inline]] inline Tile tile_product(const double* column, Index stride,
                                                const double* scaled, Index depth) {
  Tile tile{};
  for (Index k = 0; k < depth; ++k, column += stride, scaled += tile_columns) {
    const Pack upper = Pack::load(column);
    const Pack lower = Pack::load(column + Pack::lanes);
#pragma GCC unroll 4
    for (Index c = 0; c < tile_columns; ++c) {
      tile[c][0] += scaled[c] * upper;
      tile[c][1] += scaled[c] * lower;
    }
  }
  return tile;
}

/// Subtracts L(rows) D L(columns)ᵀ, over the first `depth` columns of `from`. `places` tells where
/// each row of the matrix is in the target.
CORBEL_VECTORIZED void subtract_product(const Panel& from, Span rows, Span columns, Index depth,
                                        const Panel& target, const Index* places) {
  std::array<double, widest_supernode * widest_supernode> scaled;
  std::array<double, tile_rows * widest_supernode> padded;
  pack_scaled(from, columns, depth, scaled.data());
  for (Index row = rows.begin; row < rows.end; row += tile_rows) {
    const Index count = std::min(tile_rows, rows.end - row);
    const bool is_whole = count == tile_rows;
    if (!is_whole) {
      pad_rows(from, {row, row + count}, depth, padded.data());
    }
    const Index* numbers = from.rows + row;
    const Index top = places[numbers[0]];
    const bool is_gapless = is_whole && places[numbers[count - 1]] == top + count - 1;
    for (Index column = columns.begin; column < std::min(columns.end, row + count);
         column += tile_columns) {
      const Tile tile = tile_product(is_whole ? from.values + row : padded.data(),
                                     is_whole ? from.height : tile_rows,
                                     &scaled[(column - columns.begin) * depth], depth);
      for (Index c = 0; c < std::min(tile_columns, columns.end - column); ++c) {
        double* to = target.column(from.rows[column + c] - target.rows[0]);
        if (is_gapless) {
          (Pack::load(to + top) - tile[c][0]).store(to + top);
          (Pack::load(to + top + Pack::lanes) - tile[c][1]).store(to + top + Pack::lanes);
        } else {
          for (Index r = 0; r < count; ++r) {
            to[places[numbers[r]]] -= tile[c][r / Pack::lanes][r % Pack::lanes];
          }
        }
      }
    }
  }
}

/// Subtracts from some rows of column k what the columns from `first` up to k give it.
CORBEL_VECTORIZED void update_column(const Panel& panel, Index first, Index k, Span rows) {
  double* __restrict to = panel.column(k);
  for (Index j = first; j < k; ++j) {
    const double* __restrict from = panel.column(j);
    const double factor = from[k] * panel.pivots[j];
    for (Index row = rows.begin; row < rows.end; ++row) {
      to[row] -= factor * from[row];
    }
  }
}

CORBEL_VECTORIZED void scale_column(double* column, Span rows, double factor) {
  for (Index row = rows.begin; row < rows.end; ++row) {
    column[row] *= factor;
  }
}

/// Turns rows into those of L. `settle(k)` may fix pivot k once its column is up to date, and gives
/// the first row to divide by it.
template <class Settle>
void eliminate(const Panel& panel, Span rows, const Index* places, Settle&& settle) {
  for (Index first = 0; first < panel.width; first += tile_columns) {
    const Span columns{first, std::min(first + tile_columns, panel.width)};
    if (first > 0) {
      subtract_product(panel, {std::max(rows.begin, first), rows.end}, columns, first, panel,
                       places);
    }
    for (Index k = first; k < columns.end; ++k) {
      update_column(panel, first, k, {std::max(rows.begin, k), rows.end});
      const Index top = settle(k);
      scale_column(panel.column(k), {top, rows.end}, 1 / panel.pivots[k]);
    }
  }
}

}  // namespace

SparseLdlt::SparseLdlt(std::shared_ptr<const SymbolicFactor> symbolic)
    : symbolic_(std::move(symbolic)),
      panels_(zeros(symbolic_->entries)),
      pivots_(symbolic_->size()),
      met_(symbolic_->size()) {}

SparseLdlt::Inertia SparseLdlt::factorize(std::span<const double> values,
                                          std::span<const double> least_pivots) {
  invariant(values.size() == symbolic_->places.size(), "a matrix has the pattern of its factor");
  for_each_chunk(panels_.size(), 1 << 18, [&](std::size_t begin, std::size_t end) {
    std::fill(panels_.data() + begin, panels_.data() + end, 0.0);
  });
  for_each_index(values.size(), [&](Index k) { panels_[symbolic_->places[k]] = values[k]; });
  for (const auto& tasks : symbolic_->stages) {
    parallel_for(tasks.size(), [&](std::size_t k) {
      for (Index s = tasks[k].begin; s < tasks[k].end; ++s) {
        factor_supernode(s, least_pivots, &tasks != symbolic_->stages.data());
      }
    });
  }
  Inertia inertia;
  for (Index k = symbolic_->size() - 1; k >= 0; --k) {
    inertia.negative += static_cast<Index>(met_[k] < 0);
    if (pivots_[k] == 0 || !std::isfinite(pivots_[k])) {
      inertia.singular = symbolic_->order[k];
    }
  }
  return inertia;
}

void SparseLdlt::factor_supernode(Index number, std::span<const double> least_pivots,
                                  bool share_rows) {
  const SymbolicFactor& symbolic = *symbolic_;
  const auto panel_of = [&](Index s) {
    const SymbolicFactor::Supernode& node = symbolic.supernodes[s];
    return Panel{&panels_[node.offset], &symbolic.rows[node.first_row], node.height, node.width,
                 &pivots_[node.first_column]};
  };
  const Panel panel = panel_of(number);
  // This thread takes no other supernode while it waits for the pieces of this one.
  thread_local std::vector<Index> memory;
  memory.resize(std::max(memory.size(), pivots_.size()));
  Index* places = memory.data();
  for (Index row = 0; row < panel.height; ++row) {
    places[panel.rows[row]] = row;
  }
  const auto in_pieces = [&](Index first, auto&& work) {
    for_each_chunk(panel.height - first, share_rows ? shared_rows : panel.height,
                   [&](std::size_t begin, std::size_t end) {
                     work(Span{first + static_cast<Index>(begin), first + static_cast<Index>(end)});
                   });
  };
  in_pieces(0, [&](Span piece) {
    for (const SymbolicFactor::Update& update : symbolic.updates[number]) {
      const Panel from = panel_of(update.from);
      const Index* end = from.rows + from.height;
      const Index* top = std::lower_bound(from.rows + update.begin, end, panel.rows[piece.begin]);
      const Index* bottom = std::upper_bound(top, end, panel.rows[piece.end - 1]);
      if (top != bottom) {
        subtract_product(
            from, {static_cast<Index>(top - from.rows), static_cast<Index>(bottom - from.rows)},
            {update.begin, update.end}, from.width, panel, places);
      }
    }
  });
  const Index head = share_rows ? panel.width : panel.height;
  eliminate(panel, {0, head}, places, [&](Index k) {
    const Index column = panel.rows[k];
    const double pivot = met_[column] = panel.column(k)[k];
    const double least = least_pivots.empty() ? pivot : least_pivots[symbolic.order[column]];
    pivots_[column] = std::copysign(std::max(std::abs(pivot), std::abs(least)), least);
    return k + 1;
  });
  in_pieces(head, [&](Span piece) {
    eliminate(panel, piece, places, [&](Index) { return piece.begin; });
  });
}

void SparseLdlt::solve(std::span<double> x) const {
  substitute({*symbolic_, panels_.data(), pivots_.data()}, x);
}

void SparseLdlt::solve(std::span<Pack> x) const {
  substitute({*symbolic_, panels_.data(), pivots_.data()}, x);
}

}  // namespace corbel::detail
