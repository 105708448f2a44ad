#pragma once

#include <map>
#include <span>
#include <vector>

#include "formula/lists.hpp"

namespace corbel::detail::engine {

/// A place where a formula takes the largest of some sides, in each lane of a domain. Every `min`,
/// `max`, `abs` and `interpolate` that depends on the design is written with these.
struct Kink {
  struct Side {
    Index term = 0;
    /// The kink's own, or for the entries of a long list a deeper one.
    Index domain = 0;
  };

  Index domain = 0;
  /// The number of its first lane among the lanes of all kinks.
  Index first = 0;
  Index origin = -1;
  bool is_table = false;
  std::vector<Side> sides{};

  /// Terms: the largest side, which side or cell of the table applies, and whether two do.
  Index envelope = 0;
  Index piece = 0;
  Index tied = 0;
  /// In an epigraph: the variable, and whether it stands in for the envelope.
  Index variable = -1;
  Index held = -1;
};

/// Expresses largest values by terms, and lists the kinks.
///
/// In an epigraph each lane of a kink has a variable t and a mode. With a positive mode the kink is
/// held: t stands in for the envelope, and rows keep it above every side, so that the formula is
/// smooth. Otherwise t is added to the envelope, which at t = 0 gives the true value and, as the
/// slope by t, the envelope's weight. The magnitude of the mode chooses a table's knot.
class Kinks {
 public:
  Kinks(Graph& graph, Lists& lists) : graph_(graph), lists_(lists) {}

  /// Makes an epigraph from here on, with the variables and modes of all lanes in these slots.
  void make_epigraph(const Slots& variables, const Slots& modes);
  [[nodiscard]] bool is_epigraph() const { return modes_.source >= 0; }

  Index largest(std::span<const Index> sides);
  Index magnitude(Index term);
  /// Of a list's entries.
  Index largest_entry(const Value& list);

  /// The knot, from 1, at which the next kink is taken.
  Index next_knot(Index domain);
  /// Adds a kink, and gives the term that stands for its envelope.
  Index add(Kink kink);

  [[nodiscard]] const std::vector<Kink>& all() const { return kinks_; }
  [[nodiscard]] Index lanes() const;
  /// Drops all but the first `count`.
  void keep(std::size_t count);

 private:
  Index largest(std::span<const Index> sides, Index envelope);
  Index read_next(const Slots& slots, Index domain);

  Graph& graph_;
  Lists& lists_;
  Slots variables_;
  Slots modes_;
  std::vector<Kink> kinks_;
  /// By envelope: a kink's position, and the term that stands for it.
  std::map<Index, std::pair<std::size_t, Index>> known_;
};

}  // namespace corbel::detail::engine
