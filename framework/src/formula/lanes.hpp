#pragma once

#include <map>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "formula/limits.hpp"

namespace corbel::detail::engine {

/// A whole number for each lane: first + stride * lane, or first + stride * table[lane].
/// A lane is one copy of a subsystem, or one entry of a long list.
struct LaneMap {
  Index first = 0;
  Index stride = 0;
  std::shared_ptr<const std::vector<Index>> table{};

  Index operator()(Index lane) const { return first + stride * (table ? (*table)[lane] : lane); }
  [[nodiscard]] bool regular() const { return table == nullptr; }
  [[nodiscard]] LaneMap shifted(Index by) const { return {first + by, stride, table}; }
  /// lane -> this(inner(lane)), for that many lanes.
  [[nodiscard]] LaneMap after(const LaneMap& inner, Index lanes) const;
  /// For a map that never falls: the last of its lanes whose number is at most `number`.
  [[nodiscard]] Index last_up_to(Index number, Index lanes) const;

  /// Has a table only if the numbers are not evenly spaced.
  static LaneMap of(std::vector<Index> numbers);
};

/// The map lane -> number(lane).
template <class Number>
LaneMap tabulated(Index lanes, Number&& number) {
  LaneMap even{lanes > 0 ? number(0) : 0, lanes > 1 ? number(1) - number(0) : 0};
  Index lane = 2;
  while (lane < lanes && number(lane) == even(lane)) {
    ++lane;
  }
  if (lane >= lanes) {
    return even;
  }
  std::vector<Index> numbers(lanes);
  for (lane = 0; lane < lanes; ++lane) {
    numbers[lane] = number(lane);
  }
  return LaneMap::of(std::move(numbers));
}

/// Divides a list between lanes: lane l has the entries from (l) up to (l + 1), and (0) is 0.
/// It is regular exactly if all lanes have the same number of entries, its stride.
using Offsets = LaneMap;

inline Index length_at(const Offsets& offsets, Index lane) {
  return offsets(lane + 1) - offsets(lane);
}

/// The offsets of lanes with `length` entries each. Throws TooLarge.
Offsets even_offsets(Index lanes, std::int64_t length);

/// The offsets of lanes with `length(lane)` entries. Throws TooLarge.
template <class Length>
Offsets offsets_from(Index lanes, Length&& length) {
  std::vector<Index> offsets(lanes + 1);
  for (Index lane = 0; lane < lanes; ++lane) {
    offsets[lane + 1] = within(list_limit, offsets[lane] + static_cast<std::int64_t>(length(lane)));
  }
  return LaneMap::of(std::move(offsets));
}

/// A number for each entry of a list: starts(lane) for a lane's first, and counting on from there.
LaneMap entry_places(Index lanes, const Offsets& offsets, const LaneMap& starts);

/// Several lists in one array, lane by lane: all of the first lane's parts, then the second's.
struct Arrangement {
  Arrangement(Index lanes, const std::vector<Offsets>& parts);

  Offsets whole;
  Index size = 0;
  /// For each part, where it starts in each lane.
  std::vector<LaneMap> starts;
};

/// The tree of the sets of lanes. Domain 0 is the root, with one lane; every other domain has some
/// lanes for each lane of its parent.
class Domains {
 public:
  Domains() : domains_{{-1, 0, 1, {}}} {}

  Index add(Index parent, const Offsets& offsets);
  /// Like `add`, but gives the same domain again for the same offsets.
  Index shared(Index parent, const Offsets& offsets);

  [[nodiscard]] Index lanes(Index domain) const { return domains_[domain].lanes; }
  [[nodiscard]] Index depth(Index domain) const { return domains_[domain].depth; }
  /// Of two domains of which one contains the other.
  [[nodiscard]] Index deeper(Index a, Index b) const { return depth(a) >= depth(b) ? a : b; }
  [[nodiscard]] bool contains(Index ancestor, Index domain) const;

  /// Which lanes of `domain` belong to each lane of `ancestor`.
  [[nodiscard]] Offsets offsets(Index ancestor, Index domain) const;
  /// The lane of `ancestor` to which a lane of `domain` belongs.
  [[nodiscard]] Index lane_in(Index ancestor, Index domain, Index lane) const;
  /// A map on the lanes of `ancestor`, as seen from the lanes of `domain`.
  LaneMap inherited(const LaneMap& map, Index ancestor, Index domain);

 private:
  struct Domain {
    Index parent;
    Index depth;
    Index lanes;
    Offsets offsets;
  };

  std::vector<Domain> domains_;
  std::map<std::tuple<Index, Index, const void*>, Index> shared_;
  std::map<std::pair<Index, Index>, LaneMap> ancestors_;
};

}  // namespace corbel::detail::engine
