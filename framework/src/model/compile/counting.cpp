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

/// Computes the sources so far. Counts are lowered first, so none of them varies.
void Lowering::settle_constants() {
  constants_.resize(graph_.size(Array::slots));
  for (; settled_ < graph_.sources(); ++settled_) {
    const Source& source = graph_.source(settled_);
    const auto numbers = source.declaration >= 0 ? parameters_[source.declaration] : source.numbers;
    std::copy(numbers.begin(), numbers.end(), constants_.begin() + source.first);
    for (const Store& store : source.stores) {
      for (Index lane = 0; lane < graph_.domains.lanes(store.domain); ++lane) {
        constants_[store.places(lane)] =
            Probe(graph_, constants_, store.domain, lane).value(store.term);
      }
    }
    for (Index lane = 0; source.kind == Source::Kind::sum && lane < source.size; ++lane) {
      const auto summands = constants_.begin() + graph_.source(source.input).first;
      constants_[source.first + lane] =
          std::accumulate(summands + source.shares(lane), summands + source.shares(lane + 1), 0.0);
    }
  }
}

}  // namespace corbel::detail::engine
