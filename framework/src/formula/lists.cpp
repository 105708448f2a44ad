#include "formula/lists.hpp"

#include <numeric>
#include <string>

namespace corbel::detail::engine {

Value Lists::number(Index term) const { return {{term}, false, graph_.term(term).domain}; }

Value Lists::literals(std::span<const double> numbers) {
  const Offsets offsets = even_offsets(1, std::ssize(numbers));
  if (offsets.stride > longest_unrolled) {
    const Index source = graph_.add({.size = offsets.stride, .numbers = numbers});
    return read(source, 0, offsets, {});
  }
  Value list{.is_list = true};
  for (const double entry : numbers) {
    list.terms.push_back(graph_.literal(entry));
  }
  return list;
}

Value Lists::read(Index source, Index owner, const Offsets& offsets, const LaneMap& starts) {
  return gather({source, {graph_.source(source).first, 1}}, owner, offsets, starts);
}

/// In each lane of `owner`, the slots at the positions from starts(lane) on.
Value Lists::gather(const Slots& slots, Index owner, const Offsets& offsets,
                    const LaneMap& starts) {
  const Index lanes = domains_.lanes(owner);
  const auto load = [&](Index domain, const LaneMap& positions) {
    return graph_.load(domain,
                       {slots.source, slots.places.after(positions, domains_.lanes(domain))});
  };
  Value list{.is_list = true, .owner = owner};
  if (offsets.regular() && offsets.stride <= longest_unrolled) {
    for (Index k = 0; k < offsets.stride; ++k) {
      list.terms.push_back(load(owner, starts.shifted(k)));
    }
  } else {
    list.entries = domains_.shared(owner, offsets);
    list.terms = {load(list.entries, entry_places(lanes, offsets, starts))};
  }
  return list;
}

/// The slots that hold the entries of a spread list.
Slots Lists::stored(const Value& spread_value) {
  const Index term = spread_value.terms[0];
  const Index domain = spread_value.entries;
  if (graph_.term(term).op == Op::load) {
    return {graph_.leaf(term).source, graph_.places(term, domain)};
  }
  const auto [found, is_new] = stored_.try_emplace({term, domain});
  if (is_new || graph_.source(found->second).kind == Source::Kind::abandoned) {
    found->second = graph_.assemble(Array::slots, domains_.lanes(domain), {{term, domain, {0, 1}}});
  }
  return {found->second, {graph_.source(found->second).first, 1}};
}

Offsets Lists::offsets(const Value& value, Index owner) {
  const Index lanes = domains_.lanes(owner);
  if (!value.spread()) {
    return even_offsets(lanes, std::ssize(value.terms));
  }
  Offsets own = domains_.offsets(value.owner, value.entries);
  if (owner == value.owner) {
    return own;
  }
  if (own.regular()) {
    return even_offsets(lanes, own.stride);
  }
  return offsets_from(lanes, [&](Index lane) {
    return length_at(own, domains_.lane_in(value.owner, owner, lane));
  });
}

/// The same value as a spread list with exactly that owner.
Value Lists::spread(const Value& value, Index owner) {
  if (value.spread() && value.owner == owner) {
    return value;
  }
  const Offsets lengths = offsets(value, owner);
  const Index entries = domains_.shared(owner, lengths);
  Slots slots;
  if (value.spread()) {
    const LaneMap starts = domains_.inherited(offsets(value, value.owner), value.owner, owner);
    slots = stored(value);
    slots.places = slots.places.after(entry_places(domains_.lanes(owner), lengths, starts),
                                      domains_.lanes(entries));
  } else {
    slots.source = join({value}, owner).first;
    slots.places = {graph_.source(slots.source).first, 1};
  }
  return {{graph_.load(entries, slots)}, true, owner, entries};
}

void Lists::write(const Value& value, Index owner, const LaneMap& starts,
                  std::vector<Store>& stores) {
  if (!value.spread()) {
    for (Index k = 0; k < count_of(value.terms); ++k) {
      stores.push_back({value.terms[k], owner, starts.shifted(k)});
    }
    return;
  }
  const Value list = spread(value, owner);
  stores.push_back({list.terms[0], list.entries,
                    entry_places(domains_.lanes(owner), offsets(list, owner), starts)});
}

std::pair<Index, Offsets> Lists::join(const std::vector<Value>& parts, Index owner) {
  std::vector<Offsets> lengths;
  lengths.reserve(parts.size());
  for (const Value& part : parts) {
    lengths.push_back(offsets(part, owner));
  }
  const Arrangement arrangement(domains_.lanes(owner), lengths);
  std::vector<Store> stores;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    write(parts[k], owner, arrangement.starts[k], stores);
  }
  return {graph_.assemble(Array::slots, arrangement.size, std::move(stores)), arrangement.whole};
}

Index Lists::deepest_owner(const std::vector<Value>& values) const {
  Index owner = 0;
  for (const Value& value : values) {
    owner = domains_.deeper(owner, value.owner);
  }
  return owner;
}

bool Lists::has_one_entry(const Value& value) const {
  if (!value.spread()) {
    return value.terms.size() == 1;
  }
  const Offsets lengths = domains_.offsets(value.owner, value.entries);
  return lengths.regular() && lengths.stride == 1;
}

Index Lists::single(const Value& value) {
  if (!has_one_entry(value)) {
    throw Refusal("this must be one number, not a list; did you mean its sum()?");
  }
  return value.spread() ? graph_.load(value.owner, stored(value)) : value.terms[0];
}

Value Lists::sum(const Value& list) {
  if (!list.spread()) {
    const auto add = [&](Index total, Index term) { return graph_.apply(Op::add, total, term); };
    return number(std::accumulate(list.terms.begin(), list.terms.end(), graph_.literal(0), add));
  }
  const auto [input, shares] = join({list}, list.owner);
  const Index source = graph_.add({.kind = Source::Kind::sum,
                                   .size = domains_.lanes(list.owner),
                                   .dependence = graph_.source(input).dependence,
                                   .input = input,
                                   .domain = list.owner,
                                   .shares = shares});
  return number(single(read(source, list.owner, {0, 1}, {0, 1})));
}

Value Lists::concat(const std::vector<Value>& parts) {
  Value list{.is_list = true, .owner = deepest_owner(parts)};
  for (const Value& part : parts) {
    // The bound keeps the work in proportion to what the user wrote.
    if (part.spread() || count_of(part.terms) > longest_joined) {
      const auto [source, shares] = join(parts, list.owner);
      return read(source, list.owner, shares, shares);
    }
    list.terms.insert(list.terms.end(), part.terms.begin(), part.terms.end());
  }
  return list;
}

Value Lists::take(const Value& list, std::span<const std::size_t> positions) {
  const Index lanes = domains_.lanes(list.owner);
  const Offsets lengths = offsets(list, list.owner);
  const std::size_t last =
      positions.empty() ? 0 : *std::max_element(positions.begin(), positions.end());
  for (Index lane = 0; !positions.empty() && lane < (lengths.regular() ? 1 : lanes); ++lane) {
    if (last >= static_cast<std::size_t>(length_at(lengths, lane))) {
      throw Refusal("take() asks for position " + std::to_string(last) + " of a list of " +
                    std::to_string(length_at(lengths, lane)) + " entries; positions count from 0");
    }
  }
  if (!list.spread()) {
    Value taken{.is_list = true, .owner = list.owner};
    for (const std::size_t position : positions) {
      taken.terms.push_back(list.terms[position]);
    }
    return taken;
  }
  const Offsets taken = even_offsets(lanes, std::ssize(positions));
  std::vector<Index> entries;
  entries.reserve(taken(lanes));
  for (Index lane = 0; lane < lanes; ++lane) {
    for (const std::size_t position : positions) {
      entries.push_back(lengths(lane) + static_cast<Index>(position));
    }
  }
  Slots slots = stored(list);
  slots.places = slots.places.after(LaneMap::of(std::move(entries)), taken(lanes));
  return gather(slots, list.owner, taken, taken);
}

Value Lists::deal(const Value& list, Index parent, Index copies,
                  std::span<const std::size_t> counts) {
  const Offsets groups = domains_.offsets(parent, copies);
  const Offsets lengths = offsets(list, parent);
  for (Index lane = 0; lane < domains_.lanes(parent); ++lane) {
    if (length_at(groups, lane) != count_of(counts)) {
      throw Refusal("there are " + std::to_string(counts.size()) + " counts for " +
                    std::to_string(length_at(groups, lane)) + " copies");
    }
  }
  const Offsets shares = offsets_from(domains_.lanes(copies), [&](Index copy) {
    return std::min<std::size_t>(counts[copy % counts.size()], list_limit.most + 1);
  });
  for (Index lane = 0; lane < domains_.lanes(parent); ++lane) {
    if (length_at(lengths, lane) != shares(count_of(counts))) {
      throw Refusal("the counts add up to " + std::to_string(shares(count_of(counts))) +
                    ", but the list has " + std::to_string(length_at(lengths, lane)) + " entries");
    }
  }
  return gather(stored(spread(list, parent)), copies, shares, shares);
}

Value Lists::over_copies(const Value& value, Index copies, Index viewer) {
  if (!value.spread() && value.terms.size() == 1) {
    return {value.terms, true, viewer, copies};
  }
  Value list = spread(value, copies);
  list.owner = viewer;
  return list;
}

}  // namespace corbel::detail::engine
