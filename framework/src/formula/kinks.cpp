#include "formula/kinks.hpp"

#include <limits>

namespace corbel::detail::engine {

void Kinks::make_epigraph(const Slots& variables, const Slots& modes) {
  variables_ = variables;
  modes_ = modes;
}

Index Kinks::lanes() const {
  return kinks_.empty() ? 0 : kinks_.back().first + graph_.domains.lanes(kinks_.back().domain);
}

void Kinks::keep(std::size_t count) {
  kinks_.resize(count);
  std::erase_if(known_, [&](const auto& known) { return known.second.first >= count; });
}

Index Kinks::read_next(const Slots& slots, Index domain) {
  return graph_.load(domain, {slots.source, slots.places.shifted(lanes())});
}

Index Kinks::next_knot(Index domain) { return graph_.apply(Op::abs, read_next(modes_, domain)); }

Index Kinks::add(Kink kink) {
  Graph& g = graph_;
  kink.first = lanes();
  kink.origin = g.origin;
  within(list_limit, std::int64_t{kink.first} + g.domains.lanes(kink.domain));
  Index value = kink.envelope;
  if (is_epigraph()) {
    kink.variable = read_next(variables_, kink.domain);
    kink.held = g.apply(Op::less, g.literal(0), read_next(modes_, kink.domain));
    value = g.apply(Op::add, kink.variable, g.apply(Op::select, kink.held, g.literal(0), value));
  }
  kinks_.push_back(std::move(kink));
  return value;
}

Index Kinks::largest(std::span<const Index> sides) {
  Index envelope = sides[0];
  for (const Index side : sides.subspan(1)) {
    envelope = graph_.apply(Op::maximum, envelope, side);
  }
  return sides.size() == 1 ? envelope : largest(sides, envelope);
}

Index Kinks::magnitude(Index term) {
  return largest(std::array{term, graph_.apply(Op::negate, term)}, graph_.apply(Op::abs, term));
}

Index Kinks::largest(std::span<const Index> sides, Index envelope) {
  Graph& g = graph_;
  if (g.term(envelope).dependence.degree == 0) {
    return envelope;
  }
  if (const auto found = known_.find(envelope); found != known_.end()) {
    return found->second.second;
  }
  Kink kink{.domain = g.term(envelope).domain, .envelope = envelope, .piece = g.literal(0)};
  Index reached = g.literal(0);
  for (Index k = count_of(sides) - 1; k >= 0; --k) {
    const Index reaches = g.apply(Op::equal, sides[k], envelope);
    kink.piece = g.apply(Op::select, reaches, g.literal(k), kink.piece);
    reached = g.apply(Op::add, reached, reaches);
    kink.sides.push_back({sides[k], kink.domain});
  }
  kink.tied = g.apply(Op::less, g.literal(1), reached);
  const Index value = add(std::move(kink));
  known_[envelope] = {kinks_.size() - 1, value};
  return value;
}

/// The first of the largest entries is summed with zeros, which gives it its derivatives.
Index Kinks::largest_entry(const Value& list) {
  Graph& g = graph_;
  const Offsets lengths = lists_.offsets(list, list.owner);
  for (Index lane = 0; lane < g.domains.lanes(list.owner); ++lane) {
    if (length_at(lengths, lane) == 0) {
      throw Refusal("an empty list has no least or largest entry");
    }
  }
  if (!list.spread()) {
    return largest(list.terms);
  }
  const auto over_entries = [&](Index term) {
    return Value{{term}, true, list.owner, list.entries};
  };
  const Index entry = list.terms[0];
  const Index most = lists_.bare_maximum(list);
  if (g.term(entry).dependence.degree == 0) {
    return most;
  }
  const Index reaches = g.apply(Op::equal, entry, most);
  const Index rank = g.position(list.entries, {0, -1});
  const Index piece = lists_.bare_maximum(over_entries(
      g.apply(Op::select, reaches, rank, g.literal(std::numeric_limits<Index>::lowest()))));
  const Index share = g.apply(Op::select, g.apply(Op::equal, rank, piece), entry,
                              g.apply(Op::multiply, g.literal(0), most));
  return add({.domain = list.owner,
              .sides = {{entry, list.entries}},
              .envelope = lists_.sum(over_entries(share)).terms[0],
              .piece = piece,
              .tied = g.apply(Op::less, g.literal(1), lists_.sum(over_entries(reaches)).terms[0])});
}

}  // namespace corbel::detail::engine
