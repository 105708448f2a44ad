#include "formula/lanes.hpp"

#include <algorithm>
#include <numeric>

namespace corbel::detail::engine {

LaneMap LaneMap::of(std::vector<Index> numbers) {
  const Index first = numbers.empty() ? 0 : numbers[0];
  const Index stride = numbers.size() < 2 ? 0 : numbers[1] - first;
  const auto uneven = [&](Index a, Index b) { return b - a != stride; };
  if (std::adjacent_find(numbers.begin(), numbers.end(), uneven) == numbers.end()) {
    return {first, stride};
  }
  return {0, 1, std::make_shared<const std::vector<Index>>(std::move(numbers))};
}

LaneMap LaneMap::after(const LaneMap& inner, Index lanes) const {
  if (regular() && lanes > 1) {
    return {(*this)(inner.first), stride * inner.stride, stride == 0 ? nullptr : inner.table};
  }
  return tabulated(lanes, [&](Index lane) { return (*this)(inner(lane)); });
}

Index LaneMap::last_up_to(Index number, Index lanes) const {
  if (regular() && stride > 0) {
    return std::min((number - first) / stride, lanes - 1);
  }
  Index low = 0;
  for (Index high = lanes; high - low > 1;) {
    const Index middle = std::midpoint(low, high);
    ((*this)(middle) <= number ? low : high) = middle;
  }
  return low;
}

Offsets even_offsets(Index lanes, std::int64_t length) {
  within(list_limit, std::int64_t{lanes} * within(list_limit, length));
  return {0, static_cast<Index>(length)};
}

LaneMap entry_places(Index lanes, const Offsets& offsets, const LaneMap& starts) {
  if (lanes == 1 || (offsets.regular() && starts.regular() && starts.stride == offsets.stride)) {
    return {starts(0), 1};
  }
  std::vector<Index> places(offsets(lanes));
  for (Index lane = 0; lane < lanes; ++lane) {
    std::iota(places.begin() + offsets(lane), places.begin() + offsets(lane + 1), starts(lane));
  }
  return LaneMap::of(std::move(places));
}

Arrangement::Arrangement(Index lanes, const std::vector<Offsets>& parts) {
  std::int64_t even_length = 0;
  std::vector<const Offsets*> uneven;
  for (const Offsets& part : parts) {
    if (part.regular()) {
      even_length += part.stride;
    } else {
      uneven.push_back(&part);
    }
  }
  whole = even_offsets(lanes, even_length);
  if (!uneven.empty()) {
    whole = offsets_from(lanes, [&](Index lane) {
      std::int64_t length = even_length;
      for (const Offsets* part : uneven) {
        length += length_at(*part, lane);
      }
      return length;
    });
  }
  size = whole(lanes);
  LaneMap next = whole;
  for (const Offsets& part : parts) {
    starts.push_back(next);
    next = part.regular()
               ? next.shifted(part.stride)
               : tabulated(lanes, [&](Index lane) { return next(lane) + length_at(part, lane); });
  }
}

Index Domains::add(Index parent, const Offsets& offsets) {
  domains_.push_back({parent, depth(parent) + 1, offsets(lanes(parent)), offsets});
  return count_of(domains_) - 1;
}

Index Domains::shared(Index parent, const Offsets& offsets) {
  const auto [found, is_new] = shared_.try_emplace({parent, offsets.stride, offsets.table.get()});
  if (is_new) {
    found->second = add(parent, offsets);
  }
  return found->second;
}

bool Domains::contains(Index ancestor, Index domain) const {
  while (depth(domain) > depth(ancestor)) {
    domain = domains_[domain].parent;
  }
  return domain == ancestor;
}

Offsets Domains::offsets(Index ancestor, Index domain) const {
  if (domain == ancestor) {
    return {0, 1};
  }
  const Domain& inner = domains_[domain];
  if (inner.parent == ancestor) {
    return inner.offsets;
  }
  const Offsets result = inner.offsets.after(offsets(ancestor, inner.parent), lanes(ancestor) + 1);
  return result.regular() ? result : tabulated(lanes(ancestor) + 1, result);
}

Index Domains::lane_in(Index ancestor, Index domain, Index lane) const {
  for (; domain != ancestor; domain = domains_[domain].parent) {
    lane = domains_[domain].offsets.last_up_to(lane, lanes(domains_[domain].parent));
  }
  return lane;
}

LaneMap Domains::inherited(const LaneMap& map, Index ancestor, Index domain) {
  if (domain == ancestor) {
    return map;
  }
  if (lanes(ancestor) == 1) {
    return {map(0), 0};
  }
  const auto [found, is_new] = ancestors_.try_emplace({ancestor, domain});
  if (is_new) {
    found->second =
        tabulated(lanes(domain), [&](Index lane) { return lane_in(ancestor, domain, lane); });
  }
  return map.after(found->second, lanes(domain));
}

}  // namespace corbel::detail::engine
