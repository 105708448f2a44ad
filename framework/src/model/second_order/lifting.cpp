#include "model/second_order/lifting.hpp"

#include <algorithm>

#include "model/run/component_runner.hpp"

namespace corbel::detail::engine {
namespace {

/// The gradients along a chain are dense.
constexpr std::int64_t most_lifted_links = 500;

bool has_links(const Program& program, Index source) {
  return program.links[source].inputs.rows() > 0;
}

bool is_partial(const ComponentPlan& plan) {
  return std::any_of(plan.plans.begin(), plan.plans.end(),
                     [](const JacobianPlan& own) { return own.partial; });
}

/// A state system within a loop is differentiated by the loop.
bool is_lifted(const Program& program, Index id) {
  const Source& source = program.graph.source(id);
  return source.kind == Source::Kind::component && source.active() && has_links(program, id) &&
         program.tree().declarations[source.declaration].component->states &&
         (!program.iterates() || is_partial(program.components.at(id)));
}

}  // namespace

bool Lifting::is_possible(const Program& program) {
  const Graph& graph = program.graph;
  std::vector<bool> follows_state(graph.sources());
  bool has_state = false;
  std::int64_t frozen = 0;
  for (Index id = 0; id < graph.sources(); ++id) {
    const Source& source = graph.source(id);
    frozen += source.frozen ? source.size : 0;
    if (frozen > most_lifted_links) {
      return false;
    }
    if (is_lifted(program, id)) {
      if (follows_state[source.input]) {
        return false;
      }
      has_state = follows_state[id] = true;
    } else if (source.kind == Source::Kind::component && is_partial(program.components.at(id))) {
      return false;
    } else if (has_state && source.array == Array::slots) {
      const std::vector<Index>& read = program.links[id].inputs.columns;
      follows_state[id] = std::any_of(read.begin(), read.end(), [&](Index slot) {
        return follows_state[graph.source_of(slot)];
      });
    }
  }
  return true;
}

Lifting::Lifting(Machine& machine) : machine_(machine), program_(machine.program) {
  const Graph& graph = program_.graph;
  lifted_.variables = graph.source(program_.design).size;
  for (Index id = 0; id < graph.sources(); ++id) {
    if (is_lifted(program_, id)) {
      const Source& source = graph.source(id);
      const Index copies = graph.domains.lanes(source.domain);
      for (Index copy = 0; copy < copies; ++copy) {
        states_.add(machine.component(id).state(copy), length_at(source.shares, copy),
                    source.size / copies);
      }
      sources_.push_back(id);
      lifted_.outputs += source.size;
      lifted_.state = &states_;
    }
  }
}

inline void Lifting::chain(const Links& links, Index row, RowAccumulator& sum) const {
  const double* partials = machine_.arrays[Array::derivatives];
  const SparseRows& known = slot_gradients_;
  for (Index link = links.inputs.begin(row); link < links.inputs.end(row); ++link) {
    const double factor = partials[links.place(link)];
    // The matrix may be the one that grows, so its entries are read by position.
    const Index slot = links.inputs.columns[link];
    for (Index k = known.pattern.begin(slot); k < known.pattern.end(slot); ++k) {
      sum.add(known.pattern.columns[k], chain_product(factor, known.values[k]));
    }
  }
  sum.end_row();
}

/// A recurrence reads slots that follow it, so with one every slot counts as read.
void Lifting::mark_read_slots(std::span<const char> retained) {
  const Graph& graph = program_.graph;
  bool reads_all = retained.empty();
  for (Index id = 0; id < graph.sources(); ++id) {
    reads_all = reads_all || graph.source(id).carried > 0;
  }
  is_read_.assign(program_.linked_slots, reads_all ? 1 : 0);
  if (reads_all) {
    return;
  }
  is_read_[graph.source(program_.objective).first] = 1;
  for (const Index id : sources_) {
    const Source& inputs = graph.source(graph.source(id).input);
    std::fill_n(is_read_.begin() + inputs.first, inputs.size, 1);
  }
  for (Index id = graph.sources() - 1; id >= 0; --id) {
    const Source& source = graph.source(id);
    const bool is_row = source.array == Array::rows;
    if (!(is_row || source.array == Array::slots) || !has_links(program_, id) ||
        std::binary_search(sources_.begin(), sources_.end(), id)) {
      continue;
    }
    for (Index row = source.size - 1; row >= 0; --row) {
      if ((is_row ? retained[source.first + row] : is_read_[source.first + row]) != 0) {
        for (const Index slot : program_.links[id].inputs.row(row)) {
          is_read_[slot] = 1;
        }
      }
    }
  }
}

void Lifting::find_slot_gradients() {
  const Graph& graph = program_.graph;
  slot_gradients_.clear();
  RowAccumulator sum(slot_gradients_, lifted_.variables + lifted_.outputs);
  Index next_column = 0;
  for (Index id = 0; id < graph.sources(); ++id) {
    const Source& source = graph.source(id);
    if (source.array != Array::slots) {
      continue;
    }
    const bool is_independent =
        id == program_.design || std::binary_search(sources_.begin(), sources_.end(), id);
    for (Index row = 0; row < source.size; ++row) {
      if (is_independent) {
        sum.add(next_column++, 1);
        sum.end_row();
      } else if (has_links(program_, id) && is_read_[source.first + row] != 0) {
        chain(program_.links[id], row, sum);
      } else {
        sum.end_row();
      }
    }
  }
}

const LiftedDerivatives& Lifting::lift(const Point& point, std::span<const char> retained) {
  const Graph& graph = program_.graph;
  mark_read_slots(retained);
  find_slot_gradients();
  lifted_.jacobian.clear();
  RowAccumulator sum(lifted_.jacobian, lifted_.variables + lifted_.outputs);
  const Pattern& direct = program_.layout.pattern;
  for (Index id = 0; id < graph.sources(); ++id) {
    const Source& source = graph.source(id);
    for (Index row = 0; source.array == Array::rows && row < source.size; ++row) {
      if (!retained.empty() && retained[source.first + row] == 0) {
        sum.end_row();
        continue;
      }
      if (has_links(program_, id)) {
        chain(program_.links[id], row, sum);
        continue;
      }
      for (Index k = direct.begin(source.first + row); k < direct.end(source.first + row); ++k) {
        sum.add(direct.columns[k], point.jacobian[k]);
      }
      sum.end_row();
    }
  }
  lifted_.jacobian.copy_row(slot_gradients_, graph.source(program_.objective).first);

  lifted_.inputs.clear();
  lifted_.input_values.clear();
  for (const Index id : sources_) {
    const Source& inputs = graph.source(graph.source(id).input);
    for (Index slot = inputs.first; slot < inputs.first + inputs.size; ++slot) {
      lifted_.inputs.copy_row(slot_gradients_, slot);
      lifted_.input_values.push_back(machine_.slots()[slot]);
    }
  }
  return lifted_;
}

void Lifting::pull_back(const LagrangianWeights& weights, std::span<double> slots) const {
  const Graph& graph = program_.graph;
  slots[graph.source(program_.objective).first] += weights.objective;
  auto input_weight = weights.inputs.begin();
  for (const Index id : sources_) {
    const Source& inputs = graph.source(graph.source(id).input);
    for (double& weight : slots.subspan(inputs.first, inputs.size)) {
      weight += *input_weight++;
    }
  }
  const double* partials = machine_.arrays[Array::derivatives];
  for (const Index id : program_.behind_anything) {
    const Source& source = graph.source(id);
    const Links& links = program_.links[id];
    const bool passes = !std::binary_search(sources_.begin(), sources_.end(), id);
    for (Index turn = 0; passes && turn < source.size; ++turn) {
      const Index row = source.carried > 0 ? source.size - 1 - turn : turn;
      const double weight = source.array == Array::rows ? weights.rows[source.first + row]
                                                        : slots[source.first + row];
      for (Index link = links.inputs.begin(row); link < links.inputs.end(row) && weight != 0;
           ++link) {
        slots[links.inputs.columns[link]] += chain_product(weight, partials[links.place(link)]);
      }
    }
    if (source.carried > 0) {
      // A recurrence's formulas stand in the source of what is handed on.
      std::copy_n(slots.begin() + source.first, source.size,
                  slots.begin() + graph.source(source.last).first);
    }
  }
}

}  // namespace corbel::detail::engine
