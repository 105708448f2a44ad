#pragma once

#include <unordered_map>
#include <vector>

#include "formula/kernel.hpp"

namespace corbel::detail::engine {

/// The place in the array of derivatives that always holds 1.
constexpr Index unit_derivative = 0;

/// The partial derivatives of a source: for each of its places, the slots on which it depends.
struct Links {
  Pattern inputs{};
  /// Where they are, in the pattern's order, or -1 if they are all 1.
  Index first = -1;

  [[nodiscard]] Index place(Index link) const { return first < 0 ? unit_derivative : first + link; }
};

/// The chain rule from source to source, as a list of multiply-adds on ranges of derivatives.
class Chain {
 public:
  /// Whether all that it wrote is finite.
  bool run(const Arrays& arrays) const;

 private:
  friend class ChainBuilder;

  /// target[to + k] += derivatives[factor] * derivatives[from + k], for k below `length`.
  struct Move {
    Index factor;
    Index from;
    Index to;
    Index length;
  };
  /// Whole rows, which begin at this move and at this place of the target.
  struct Piece {
    Index move;
    Index place;
  };
  /// One source's derivatives. The last piece marks the end.
  struct Pass {
    Array target;
    std::vector<Move> moves{};
    std::vector<Piece> pieces{};
  };

  std::vector<Pass> passes_;
};

/// Works out, source by source, the total derivatives with respect to the independent slots: all
/// those up to the end of one source.
class ChainBuilder {
 public:
  /// For each place of a source, the independent slots on which it depends. The derivatives lie
  /// from `first` on.
  struct Totals {
    const Pattern* pattern = nullptr;
    Index first = 0;
  };

  explicit ChainBuilder(Graph& graph) : graph_(graph) {}

  /// Begins a new chain.
  void start(Index last_independent);
  /// Whether the partial derivatives are the total ones already.
  bool is_direct(const Pattern& inputs);
  /// Adds a source, after all that it depends on. The links must stay where they are.
  /// Throws TooLarge.
  Totals add(Index source, const Links& links, Array target);
  Chain finish() { return std::exchange(chain_, {}); }

 private:
  struct Known {
    Totals totals;
    Pattern storage;
  };
  /// The total derivatives of one slot.
  struct Row {
    const Index* slots;
    Index count;
    Index first;
  };

  Row row_of(const Index& slot);
  Totals add_recurrence(Known& known, const Links& links);
  void add_row(const Links& links, Index row, Pattern& pattern, Chain::Pass& pass);

  Graph& graph_;
  Index independent_ = 0;
  Chain chain_;
  std::unordered_map<Index, Known> known_;
  /// The source that row_of met last.
  const Source* recent_source_ = nullptr;
  Totals recent_;
  /// For each independent slot, its entry in the row at hand, or -1.
  std::vector<Index> entry_of_;
};

}  // namespace corbel::detail::engine
