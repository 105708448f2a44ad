#include "numerics/ldlt/ldlt.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/invariant.hpp"
#include "numerics/ldlt/panel.hpp"
#include "numerics/ldlt/substitution.hpp"
#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail {
namespace {

/// A tall panel's rows are shared among tasks in pieces of this many.
constexpr Index shared_rows = 128;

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
