#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "formula/graph.hpp"

namespace corbel::detail::engine {

/// A number or a list in each lane of the domain `owner`.
///
/// A short list is unrolled: it has a term for each entry. Any other is spread: it has one term,
/// and its entries are the lanes of the domain `entries`.
struct Value {
  std::vector<Index> terms{};
  bool is_list = false;
  Index owner = 0;
  Index entries = -1;

  [[nodiscard]] bool spread() const { return entries >= 0; }
};

/// Expresses operations on lists by terms and sources. Lists that do not fit throw a Refusal.
class Lists {
 public:
  explicit Lists(Graph& graph) : graph_(graph), domains_(graph.domains) {}

  [[nodiscard]] Value number(Index term) const;
  /// The numbers must outlive the graph.
  Value literals(std::span<const double> numbers);
  /// In each lane of `owner`, the slots of a source from starts(lane) on.
  Value read(Index source, Index owner, const Offsets& offsets, const LaneMap& starts);

  /// Makes one entry of a result from those of the operands.
  using Elementwise = std::function<Index(std::span<const Index>)>;
  Value apply(std::vector<Value> operands, const Elementwise& function);
  Value apply(Op op, std::vector<Value> operands);
  Value sum(const Value& list);
  Value concat(const std::vector<Value>& parts);
  Value take(const Value& list, std::span<const std::size_t> positions);
  /// Gives each lane of `copies`, a child of `parent`, the next counts[k] entries of the list.
  Value deal(const Value& list, Index parent, Index copies, std::span<const std::size_t> counts);
  /// The list of a value over all the lanes of `copies` that belong to a lane of `viewer`.
  Value over_copies(const Value& value, Index copies, Index viewer);
  /// A single number repeated to the lengths of `like`, or a list that must have them already.
  Value broadcast(const Value& value, const Value& like);
  /// The only term of a number, or of a list with one entry.
  Index single(const Value& value);

  /// A term for each entry of a list that is equally long in all lanes.
  std::vector<Index> entries(const Value& list);
  /// In each lane of `domain`, the list's entry at positions(lane).
  Value pick(const Value& list, Index domain, const LaneMap& positions);
  /// In each lane of `domain`, the value that lanes(lane) has.
  Value from_lanes(const Value& value, Index domain, const LaneMap& lanes);
  /// The largest entry, without derivatives.
  Index bare_maximum(const Value& list);

  /// The lengths of a value in the lanes of `owner`, which may lie deeper than its own.
  Offsets offsets(const Value& value, Index owner);
  /// Adds the stores that write a value, in each lane of `owner`, from starts(lane) on.
  void write(const Value& value, Index owner, const LaneMap& starts, std::vector<Store>& stores);
  /// A new source with the parts one after another in each lane, and each lane's share of it.
  std::pair<Index, Offsets> join(const std::vector<Value>& parts, Index owner);

 private:
  /// Slots are read as an unrolled list up to the first length. Past the second, a list that
  /// `concat` or `take` has unrolled is spread before anything works on it.
  static constexpr Index longest_unrolled = 16;
  static constexpr Index longest_joined = 64;

  Value gather(const Slots& slots, Index owner, const Offsets& offsets, const LaneMap& starts);
  Value spread(const Value& value, Index owner);
  Value apply_spread(std::vector<Value>& operands, Index owner, const Elementwise& function);
  Slots stored(const Value& spread_value);
  void expect_same_lengths(const Value& a, const Value& b, Index owner);
  [[nodiscard]] Index deepest_owner(const std::vector<Value>& values) const;
  [[nodiscard]] bool has_one_entry(const Value& value) const;

  Graph& graph_;
  Domains& domains_;
  std::map<std::pair<Index, Index>, Index> stored_;
};

}  // namespace corbel::detail::engine
