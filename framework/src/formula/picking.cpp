// The operations on lists that move values between lanes, or pick them out.

#include "formula/lists.hpp"

namespace corbel::detail::engine {

std::vector<Index> Lists::entries(const Value& list) {
  if (!list.spread()) {
    return list.terms;
  }
  const Offsets lengths = offsets(list, list.owner);
  if (!lengths.regular()) {
    throw Refusal("a table must have the same length in every copy");
  }
  const Slots slots = stored(list);
  std::vector<Index> terms;
  terms.reserve(lengths.stride);
  for (Index k = 0; k < lengths.stride; ++k) {
    terms.push_back(graph_.load(
        list.owner,
        {slots.source, slots.places.after(lengths.shifted(k), domains_.lanes(list.owner))}));
  }
  return terms;
}

Value Lists::pick(const Value& list, Index domain, const LaneMap& positions) {
  if (!list.spread() && positions.regular() && positions.stride == 0 && !list.terms.empty()) {
    return number(list.terms[positions.first]);
  }
  const Slots slots = stored(spread(list, list.owner));
  const LaneMap starts = domains_.inherited(offsets(list, list.owner), list.owner, domain);
  const LaneMap places = tabulated(domains_.lanes(domain), [&](Index lane) {
    return slots.places(starts(lane) + positions(lane));
  });
  return number(graph_.load(domain, {slots.source, places}));
}

Value Lists::from_lanes(const Value& value, Index domain, const LaneMap& lanes) {
  const Index count = domains_.lanes(domain);
  if (!value.is_list) {
    const Slots slots = stored({{single(value)}, true, 0, domain});
    return number(graph_.load(domain, {slots.source, slots.places.after(lanes, count)}));
  }
  const auto [source, shares] = join({value}, domain);
  if (!shares.regular()) {
    throw Refusal("a list can pass between copies only if it has the same length in each");
  }
  return read(source, domain, shares, shares.after(lanes, count));
}

Index Lists::bare_maximum(const Value& list) {
  const auto [input, shares] = join({list}, list.owner);
  const Index source = graph_.add({.kind = Source::Kind::maximum,
                                   .size = domains_.lanes(list.owner),
                                   .dependence = {graph_.source(input).dependence.varies},
                                   .input = input,
                                   .domain = list.owner,
                                   .shares = shares});
  return single(read(source, list.owner, {0, 1}, {0, 1}));
}

}  // namespace corbel::detail::engine
