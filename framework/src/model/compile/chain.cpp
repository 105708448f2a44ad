#include "model/compile/chain.hpp"

#include <atomic>
#include <bit>

#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail::engine {
namespace {

/// Derivatives that are worth a task.
constexpr Index piece_size = 32768;

template <class Move>
CORBEL_VECTORIZED void run_moves(std::span<const Move> moves, const double* derivatives,
                                 double* target) {
  for (const Move& move : moves) {
    const double factor = derivatives[move.factor];
    const double* __restrict from = derivatives + move.from;
    double* __restrict to = target + move.to;
    for (Index k = 0; k < move.length; ++k) {
      to[k] += chain_product(factor, from[k]);
    }
  }
}

}  // namespace

bool Chain::run(const Arrays& arrays) const {
  std::atomic<bool> finite = true;
  for (const Pass& pass : passes_) {
    double* target = arrays[pass.target];
    parallel_for(pass.pieces.size() - 1, [&](std::size_t k) {
      const Piece& begin = pass.pieces[k];
      const Piece& end = pass.pieces[k + 1];
      std::fill(target + begin.place, target + end.place, 0.0);
      run_moves(std::span(pass.moves).subspan(begin.move, end.move - begin.move),
                arrays[Array::derivatives], target);
      if (!all_finite({target + begin.place, target + end.place})) {
        finite = false;
      }
    });
  }
  return finite;
}

void ChainBuilder::start(Index last_independent) {
  independent_ = graph_.source(last_independent).first + graph_.source(last_independent).size;
  entry_of_.resize(std::max<std::size_t>(entry_of_.size(), independent_), -1);
  known_ = {};
  recent_source_ = nullptr;
}

bool ChainBuilder::is_direct(const Pattern& inputs) {
  for (Index row = 0; row < inputs.rows(); ++row) {
    Index k = inputs.begin(row);
    for (; k < inputs.end(row) && inputs.columns[k] < independent_ &&
           entry_of_[inputs.columns[k]] < 0;
         ++k) {
      entry_of_[inputs.columns[k]] = k;
    }
    for (Index marked = inputs.begin(row); marked < k; ++marked) {
      entry_of_[inputs.columns[marked]] = -1;
    }
    if (k < inputs.end(row)) {
      return false;
    }
  }
  return true;
}

ChainBuilder::Row ChainBuilder::row_of(const Index& slot) {
  if (slot < independent_) {
    return {&slot, 1, unit_derivative};
  }
  if (recent_source_ == nullptr || slot < recent_source_->first ||
      slot >= recent_source_->first + recent_source_->size) {
    const Index source = graph_.source_of(slot);
    recent_source_ = &graph_.source(source);
    recent_ = known_.at(source).totals;
  }
  const Pattern& pattern = *recent_.pattern;
  const Index row = slot - recent_source_->first;
  return {pattern.columns.data() + pattern.begin(row), pattern.end(row) - pattern.begin(row),
          recent_.first + pattern.begin(row)};
}

ChainBuilder::Totals ChainBuilder::add(Index source, const Links& links, Array target) {
  Known& known = known_[source];
  if (graph_.source(source).frozen) {
    known.storage.starts.resize(links.inputs.starts.size());
    return known.totals = {&known.storage};
  }
  if (graph_.source(source).carried > 0) {
    return add_recurrence(known, links);
  }
  if (target == Array::derivatives && links.first >= 0 && is_direct(links.inputs)) {
    return known.totals = {&links.inputs, links.first};
  }
  std::int64_t products = 0;
  for (const Index& slot : links.inputs.columns) {
    products = within(derivative_limit, products + row_of(slot).count);
  }
  Pattern& pattern = known.storage;
  pattern.starts.reserve(links.inputs.starts.size());
  pattern.columns.reserve(products);
  Chain::Pass pass{.target = target, .pieces = {{0, 0}}};
  for (Index row = 0; row < links.inputs.rows(); ++row) {
    add_row(links, row, pattern, pass);
    if (pattern.entries() - pass.pieces.back().place >= piece_size ||
        row + 1 == links.inputs.rows()) {
      pass.pieces.push_back({count_of(pass.moves), pattern.entries()});
    }
  }
  // A sum of terms with different variables would only copy their derivatives.
  const Index shift = pass.moves.empty() ? 0 : pass.moves[0].from;
  const auto copies = [&](const Chain::Move& move) { return move.from == move.to + shift; };
  if (links.first < 0 && products == pattern.entries() &&
      std::all_of(pass.moves.begin(), pass.moves.end(), copies)) {
    return known.totals = {&pattern, shift};
  }
  const Index first = graph_.reserve(target, pattern.entries());
  for (Chain::Move& move : pass.moves) {
    move.to += first;
  }
  for (Chain::Piece& piece : pass.pieces) {
    piece.place += first;
  }
  chain_.passes_.push_back(std::move(pass));
  return known.totals = {&pattern, first};
}

/// Each row reads earlier ones, so all are one piece, and the pattern must not move while a row
/// grows.
ChainBuilder::Totals ChainBuilder::add_recurrence(Known& known, const Links& links) {
  Pattern& pattern = known.storage;
  known.totals = {&pattern, graph_.size(Array::derivatives)};
  Chain::Pass pass{.target = Array::derivatives, .pieces = {{0, known.totals.first}}};
  for (Index row = 0; row < links.inputs.rows(); ++row) {
    std::size_t needed = pattern.columns.size();
    for (const Index& slot : links.inputs.row(row)) {
      needed += row_of(slot).count;
    }
    pattern.columns.reserve(std::bit_ceil(needed));
    add_row(links, row, pattern, pass);
    within(derivative_limit, pattern.entries());
  }
  graph_.reserve(Array::derivatives, pattern.entries());
  for (Chain::Move& move : pass.moves) {
    move.to += known.totals.first;
  }
  pass.pieces.push_back({count_of(pass.moves), graph_.size(Array::derivatives)});
  chain_.passes_.push_back(std::move(pass));
  return known.totals;
}

void ChainBuilder::add_row(const Links& links, Index row, Pattern& pattern, Chain::Pass& pass) {
  for (Index link = links.inputs.begin(row); link < links.inputs.end(row); ++link) {
    const Row inner = row_of(links.inputs.columns[link]);
    for (Index k = 0; k < inner.count; ++k) {
      Index& entry = entry_of_[inner.slots[k]];
      if (entry < 0) {
        entry = pattern.entries();
        pattern.columns.push_back(inner.slots[k]);
      }
      const Chain::Move move{links.place(link), inner.first + k, entry, 1};
      Chain::Move* last =
          count_of(pass.moves) > pass.pieces.back().move ? &pass.moves.back() : nullptr;
      if (last != nullptr && last->factor == move.factor &&
          last->from + last->length == move.from && last->to + last->length == move.to) {
        ++last->length;
      } else {
        pass.moves.push_back(move);
      }
    }
  }
  for (Index k = pattern.starts.back(); k < pattern.entries(); ++k) {
    entry_of_[pattern.columns[k]] = -1;
  }
  pattern.end_row();
}

}  // namespace corbel::detail::engine
