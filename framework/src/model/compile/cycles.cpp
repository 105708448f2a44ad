#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {
namespace {

bool same_lengths(const Offsets& a, const Offsets& b) {
  return a.regular() || b.regular() ? a.table == b.table && a.stride == b.stride
                                    : *a.table == *b.table;
}

}  // namespace

/// The unknowns start as single numbers. A sweep that makes lists of them is repeated with lists.
void Lowering::lower_cycle(const Cycle& cycle) {
  std::vector<Shape> shapes;
  shapes.reserve(cycle.torn.size());
  for (const Index id : cycle.torn) {
    shapes.push_back({{0, tree_.declarations[id].size}, tree_.declarations[id].is_list});
  }
  constexpr int most_sweeps = 20;
  const Index first = graph_.sources();
  const std::size_t kinks = kinks_.all().size();
  const std::size_t readings = result_.readings.size();
  Sweep outcome = Sweep::reshaped;
  for (int sweep = 0; outcome == Sweep::reshaped && sweep < most_sweeps; ++sweep) {
    abandon_from(first);
    kinks_.keep(kinks);
    result_.readings.resize(readings);
    outcome = try_sweep(cycle, shapes);
  }
  if (outcome == Sweep::reshaped) {
    graph_.origin = cycle.torn[0];
    add_fault("its length changes each time round its loop");
  }
  if (outcome != Sweep::closed) {
    abandon(cycle, first);
  }
}

void Lowering::abandon(const Cycle& cycle, Index first_source) {
  abandon_from(first_source);
  for (Index k = cycle.begin; k < cycle.end; ++k) {
    values_[resolution_.order[k]].reset();
  }
}

Lowering::Sweep Lowering::try_sweep(const Cycle& cycle, std::vector<Shape>& shapes) {
  Lowered::Loop loop{.outputs = cycle.outputs};
  std::vector<LaneMap> starts;
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    const Index lanes = graph_.domains.lanes(domain_of(cycle.torn[k]));
    const Offsets& lengths = shapes[k].lengths;
    const Index size =
        lengths.regular() ? even_offsets(lanes, lengths.stride)(lanes) : lengths(lanes);
    starts.push_back(lengths.shifted(count_of(loop.guesses)));
    loop.guesses.resize(within(list_limit, std::ssize(loop.guesses) + size),
                        *tree_.declarations[cycle.torn[k]].start);
  }
  loop.source = graph_.add({.kind = Source::Kind::loop,
                            .size = count_of(loop.guesses),
                            .dependence = on_anything,
                            .declaration = count_of(result_.loops)});
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    Value unknown =
        lists_.read(loop.source, domain_of(cycle.torn[k]), shapes[k].lengths, starts[k]);
    unknown.is_list = shapes[k].is_list;
    values_[cycle.torn[k]] = std::move(unknown);
  }

  Sweep outcome = Sweep::closed;
  std::vector<Store> results;
  for (Index position = cycle.begin; position < cycle.end; ++position) {
    const Index id = resolution_.order[position];
    std::optional<Value> value = value_of(id);
    const auto torn = std::lower_bound(cycle.torn.begin(), cycle.torn.end(), id);
    if (!value) {
      return Sweep::failed;
    }
    if (torn == cycle.torn.end() || *torn != id) {
      values_[id] = std::move(value);
      continue;
    }
    const auto k = torn - cycle.torn.begin();
    const Shape found{lists_.offsets(*value, domain_of(id)), value->is_list};
    if (!same_lengths(found.lengths, shapes[k].lengths) || found.is_list != shapes[k].is_list) {
      shapes[k] = found;
      outcome = Sweep::reshaped;
    }
    lists_.write(*value, domain_of(id), starts[k], results);
  }
  if (outcome == Sweep::closed) {
    close_loop(std::move(loop), std::move(results));
  }
  return outcome;
}

void Lowering::close_loop(Lowered::Loop loop, std::vector<Store> results) {
  const Index last = graph_.assemble(Array::slots, count_of(loop.guesses), std::move(results));
  graph_.source(last).dependence = on_anything;
  Source& unknowns = graph_.source(loop.source);
  unknowns.last = last;
  for (Index id = loop.source + 1; id < last; ++id) {
    unknowns.costly = unknowns.costly || graph_.source(id).costly;
    unknowns.confined = unknowns.confined || graph_.source(id).confined;
  }
  result_.loops.push_back(std::move(loop));
}

void Lowering::abandon_from(Index source) {
  for (Index id = source; id < graph_.sources(); ++id) {
    graph_.source(id) = {.kind = Source::Kind::abandoned, .first = graph_.source(id).first};
  }
}

}  // namespace corbel::detail::engine
