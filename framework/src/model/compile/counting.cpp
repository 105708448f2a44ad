#include <numeric>

#include "formula/probe.hpp"
#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {

/// Gives a batch its domain. The value is each copy's index.
Value Lowering::copies(Index id) {
  const Declaration& declared = tree_.declarations[id];
  const Index parent = copies_->domain_of(tree_.scopes[declared.scope].parent);
  const Index parents = graph_.domains.lanes(parent);
  const Index term = lists_.single(*values_[resolution_.formulas.row(id)[0]]);
  settle_constants();

  const auto counted = [&](std::int64_t count) {
    subsystems_ = within(copy_limit, subsystems_ + within(copy_limit, count) *
                                                       std::int64_t{batch_sizes_[declared.scope]});
    return count;
  };
  Offsets offsets;
  if (graph_.term(term).domain != 0) {
    offsets =
        offsets_from(parents, [&](Index lane) { return counted(count_in(term, parent, lane)); });
  } else if (parents > 0) {
    offsets.stride = count_in(term, 0, 0);
    counted(std::int64_t{parents} * offsets.stride);
  }
  const Index domain = graph_.domains.add(parent, offsets);
  copies_->batch_domains[declared.scope] = domain;
  if (parents > 0 && graph_.domains.lanes(domain) == 0) {
    result_.notes.push_back({declared.where, tree_.called(id) + " is 0, so it has no copies"});
  }
  return lists_.number(graph_.position(domain, entry_places(parents, offsets, {1, 0})));
}

Index Lowering::count_in(Index term, Index domain, Index lane) {
  const double count = Probe(graph_, constants_, domain, lane).value(term);
  if (count > copy_limit.most) {
    throw TooLarge(copy_limit);
  }
  // 0.3/0.1 is 3, whatever its last digit.
  if (!(count >= 0 && std::abs(count - std::round(count)) <= 1e-12 * count)) {
    throw Refusal("a count must be a whole number, 0 or more, and this is " + spelled(count));
  }
  return static_cast<Index>(std::round(count));
}

/// Computes the sources so far, up to that of the variables. What is structural is lowered first.
void Lowering::settle_constants() {
  for (; settled_ < (result_.design < 0 ? graph_.sources() : result_.design); ++settled_) {
    const Source& source = graph_.source(settled_);
    constants_.resize(source.first + source.size);
    const auto numbers = source.declaration >= 0 ? parameters_[source.declaration] : source.numbers;
    std::copy(numbers.begin(), numbers.end(), constants_.begin() + source.first);
    for (const Store& store : source.stores) {
      for (Index lane = 0; lane < graph_.domains.lanes(store.domain); ++lane) {
        constants_[store.places(lane)] =
            Probe(graph_, constants_, store.domain, lane).value(store.term);
      }
    }
    for (Index lane = 0; source.input >= 0 && lane < source.size; ++lane) {
      const auto entries = constants_.begin() + graph_.source(source.input).first;
      const auto [begin, end] =
          std::pair(entries + source.shares(lane), entries + source.shares(lane + 1));
      constants_[source.first + lane] = source.kind == Source::Kind::sum
                                            ? std::accumulate(begin, end, 0.0)
                                            : std::accumulate(begin, end, *begin, maximum_of);
    }
  }
}

}  // namespace corbel::detail::engine
