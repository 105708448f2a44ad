// Lowers what passes along a chain: between the copies of a batch, or between distinct subsystems.

#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {
namespace {

/// The Jacobian of a longer recurrence is not formed.
constexpr Index longest_formed_chain = 128;

}  // namespace

/// For each copy of a batch, the lane that lies `step` further on, or at the end its own.
LaneMap Lowering::neighbours(Index batch, Index step) const {
  const Domains& domains = graph_.domains;
  const Offsets chains =
      domains.offsets(copies_->domain_of(tree_.scopes[batch].parent), copies_->domain_of(batch));
  std::vector<Index> lanes(domains.lanes(copies_->domain_of(batch)));
  for (Index chain = 0, lane = 0; lane < count_of(lanes); ++lane) {
    while (lane >= chains(chain + 1)) {
      ++chain;
    }
    lanes[lane] = std::clamp(lane + step, chains(chain), chains(chain + 1) - 1);
  }
  return LaneMap::of(std::move(lanes));
}

Value Lowering::has_neighbour(const Operation& operation) {
  const Index domain = copies_->domain_of(operation.viewer);
  const LaneMap lanes = neighbours(operation.viewer, static_cast<Index>(operation.number));
  const auto differs = [&](Index lane) { return static_cast<Index>(lanes(lane) != lane); };
  return lists_.number(graph_.position(domain, tabulated(graph_.domains.lanes(domain), differs)));
}

/// The source holds what each copy gets from its neighbour, in the order in which the copies are
/// computed. The next source takes what they hand on, in the same places; what the last of each
/// chain hands on goes after those.
void Lowering::lower_recurrence(const Cycle& cycle) {
  const Operation& shift = resolution_.operations[cycle.torn[0]];
  const Index domain = copies_->domain_of(shift.viewer);
  const Index lanes = graph_.domains.lanes(domain);
  const Index carried = count_of(cycle.torn);
  const bool backwards = shift.number > 0;
  const LaneMap places{backwards ? (lanes - 1) * carried : 0, backwards ? -carried : carried};
  const LaneMap successors = neighbours(shift.viewer, backwards ? -1 : 1);
  std::vector<Index> handed_to(within(list_limit, std::int64_t{lanes} * carried) / carried);
  Index chains = 0;
  for (Index lane = 0; lane < lanes; ++lane) {
    handed_to[lane] =
        successors(lane) != lane ? places(successors(lane)) : (lanes + chains++) * carried;
  }
  const LaneMap results = LaneMap::of(std::move(handed_to));

  const bool varies = prepare_operands(cycle);
  const Index source = graph_.add({.kind = Source::Kind::loop,
                                   .size = lanes * carried,
                                   .dependence = varies ? on_anything : Dependence{true, 0},
                                   .declaration = count_of(result_.loops),
                                   .domain = domain,
                                   .carried = carried,
                                   .frozen = varies && variant_.may_be_partial &&
                                             lanes > std::int64_t{longest_formed_chain} * chains});
  for (Index k = 0; k < carried; ++k) {
    values_[cycle.torn[k]] = lists_.number(
        graph_.load(domain, {source, places.shifted(graph_.source(source).first + k)}));
  }
  for (Index position = cycle.begin; position < cycle.end; ++position) {
    if (const Index id = resolution_.order[position]; !values_[id]) {
      values_[id] = value_of(id);
    }
  }
  std::vector<Store> stores;
  for (Index k = 0; k < carried; ++k) {
    const std::optional<Value>& value = values_[resolution_.operands(cycle.torn[k])[0]];
    if (value && (value->is_list || graph_.sources() != source + 1)) {
      graph_.origin = resolution_.operations[cycle.torn[k]].declaration;
      add_fault("what a copy reads of its neighbour's own result must be one number, not a list");
    } else if (value) {
      stores.push_back({value->terms[0], domain, results.shifted(k)});
    }
  }
  if (count_of(stores) < carried) {
    abandon(cycle, source);
    return;
  }
  const Index last = graph_.assemble(Array::slots, (lanes + chains) * carried, std::move(stores));
  graph_.source(last).dependence = graph_.source(source).dependence;
  graph_.source(source).last = last;
  result_.loops.push_back({.source = source, .outputs = cycle.outputs, .backwards = backwards});
}

/// Stores the long lists that a recurrence reads, so that its body needs no source. Tells whether
/// any operand from outside has derivatives.
bool Lowering::prepare_operands(const Cycle& cycle) {
  bool varies = false;
  for (Index position = cycle.begin; position < cycle.end; ++position) {
    const Index id = resolution_.order[position];
    for (const Index operand : resolution_.operands(id)) {
      if (const std::optional<Value>& value = values_[operand]) {
        for (const Index term : value->terms) {
          varies = varies || graph_.term(term).dependence.degree > 0;
        }
        attempt(resolution_.operations[id].declaration, [&] { lists_.entries(*value); });
      }
    }
  }
  return varies;
}

/// Keeps a link of a long chain of outputs in slots, where its derivatives can be cut off.
void Lowering::hand_over(Index id) {
  const Value& value = *values_[id];
  const auto [source, shares] = lists_.join({value}, value.owner);
  graph_.source(source).frozen = variant_.may_be_partial && graph_.source(source).active();
  Value kept = lists_.read(source, value.owner, shares, shares);
  kept.is_list = value.is_list;
  handed_over_[id] = std::move(kept);
}

/// A link's own subsystem reads it as it is, so that its rows keep their own part of the slopes.
const Value& Lowering::operand(Index id) const {
  const Index reader = graph_.origin;
  if (resolution_.operations[id].is_link &&
      (resolution_.operations[reader].is_link ||
       tree_.declarations[reader].scope != tree_.declarations[id].scope)) {
    return handed_over_.at(id);
  }
  return *values_[id];
}

}  // namespace corbel::detail::engine
