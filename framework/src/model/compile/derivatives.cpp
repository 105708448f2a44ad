#include <numeric>

#include "formula/differentiate.hpp"
#include "model/compile/program.hpp"

namespace corbel::detail::engine {
namespace {

class DerivativePlanner {
 public:
  DerivativePlanner(Program& program, Scheduler& scheduler)
      : program_(program),
        graph_(program.graph),
        scheduler_(scheduler),
        chains_(graph_),
        gradients_(graph_.sources()),
        uses_(graph_.sources()) {
    program.links.resize(graph_.sources());
    graph_.reserve(Array::derivatives, unit_derivative + 1);
  }

  void run() {
    differentiate_formulas();
    find_uses();
    for (Index id = 0; id < graph_.sources(); ++id) {
      const Source& source = graph_.source(id);
      if (source.kind == Source::Kind::loop) {
        source.carried > 0 ? link_recurrence(id) : link_loop(id);
        id = source.last;
      } else if (uses_[id] != 0 && source.array == Array::slots && id != program_.design) {
        link(id, !in_loop);
      }
    }
    chain_to_rows();
    note_frozen_sources();
    program_.partials = schedule_work(0, 0);
    list_backward_orders();
  }

 private:
  /// What a source's derivatives are needed for.
  static constexpr unsigned for_rows = 1;
  static constexpr unsigned for_objective = 2;
  static constexpr unsigned for_bounds = 4;
  static constexpr bool in_loop = true;

  void differentiate_formulas() {
    Differentiator differentiator(graph_);
    for (Index id = 0; id < graph_.sources(); ++id) {
      const Source& source = graph_.source(id);
      if (source.array == Array::slots || source.array == Array::rows) {
        for (const Store& store : source.stores) {
          gradients_[id].push_back(differentiator.gradient(store.term));
        }
      }
    }
  }

  void find_uses() {
    uses_[program_.objective] = for_objective;
    uses_[program_.lower] = uses_[program_.upper] =
        program_.variant.varied.empty() ? 0 : for_bounds;
    for (Index id = graph_.sources() - 1; id >= 0; --id) {
      const Source& source = graph_.source(id);
      uses_[id] |= source.array == Array::rows ? for_rows : 0;
      // A loop's unknowns depend on whatever its body reads from outside.
      for (Index reader = id; reader <= std::max(id, source.last); ++reader) {
        for_each_input(reader, [&](Index input) { uses_[input] |= input < id ? uses_[id] : 0; });
      }
    }
  }

  template <class Use>
  void for_each_input(Index id, Use&& use) const {
    if (const Source& source = graph_.source(id); source.input >= 0 && source.active()) {
      use(source.input);
    }
    for (const auto& gradient : gradients_[id]) {
      for (const Partial& partial : gradient) {
        use(graph_.leaf(partial.load).source);
      }
    }
  }

  /// Works out a source's links, and notes the work that computes them.
  void link(Index id, bool within_loop) {
    const Source& source = graph_.source(id);
    Links& links = program_.links[id];
    if (source.kind == Source::Kind::assembly) {
      links.inputs = assembly_inputs(id);
      links.first = store_partials(id, links.inputs, Array::derivatives);
    } else if (source.kind == Source::Kind::sum) {
      links.inputs.columns.resize(graph_.source(source.input).size);
      std::iota(links.inputs.columns.begin(), links.inputs.columns.end(),
                graph_.source(source.input).first);
      for (Index lane = 1; lane <= source.size; ++lane) {
        links.inputs.starts.push_back(source.shares(lane));
      }
    } else {
      links.inputs = component_inputs(id, program_.variant.may_be_partial && !within_loop);
      links.first = graph_.reserve(Array::derivatives, links.inputs.entries());
      steps_.push_back(id);
    }
  }

  Pattern assembly_inputs(Index id) {
    const Source& source = graph_.source(id);
    std::int64_t entries = 0;
    Pattern inputs;
    inputs.starts.resize(source.size + 1);
    for (std::size_t s = 0; s < source.stores.size(); ++s) {
      const Store& store = source.stores[s];
      const Index lanes = graph_.domains.lanes(store.domain);
      const Index count = count_of(gradients_[id][s]);
      entries = within(derivative_limit, entries + std::int64_t{lanes} * count);
      for (Index lane = 0; lane < lanes; ++lane) {
        inputs.starts[store.places(lane) - source.first + 1] = count;
      }
    }
    std::partial_sum(inputs.starts.begin(), inputs.starts.end(), inputs.starts.begin());
    inputs.columns.resize(entries);
    std::vector<LaneMap> slots;
    for (std::size_t s = 0; s < source.stores.size(); ++s) {
      const Store& store = source.stores[s];
      slots.clear();
      for (const Partial& partial : gradients_[id][s]) {
        slots.push_back(graph_.places(partial.load, store.domain));
      }
      const Index lanes = graph_.domains.lanes(store.domain);
      for (Index lane = 0; lane < lanes; ++lane) {
        Index link = inputs.begin(store.places(lane) - source.first);
        for (const LaneMap& slot : slots) {
          inputs.columns[link++] = slot(lane);
        }
      }
    }
    return inputs;
  }

  /// Takes room in an array for an assembly's partial derivatives, and gives its first place.
  Index store_partials(Index id, const Pattern& inputs, Array array) {
    const Source& source = graph_.source(id);
    const Index first = graph_.reserve(array, inputs.entries());
    for (std::size_t s = 0; s < source.stores.size(); ++s) {
      const Store& store = source.stores[s];
      LaneMap places = tabulated(graph_.domains.lanes(store.domain), [&](Index lane) {
        return first + inputs.begin(store.places(lane) - source.first);
      });
      for (const Partial& partial : gradients_[id][s]) {
        stores_.push_back({partial.slope, store.domain, places, array});
        ++places.first;
      }
    }
    return first;
  }

  Pattern component_inputs(Index id, bool may_be_partial) {
    const Source& source = graph_.source(id);
    const ComponentPlan& plan = program_.components[id] = plan_component(
        *program_.tree().declarations[source.declaration].component, source,
        graph_.domains.lanes(source.domain), program_.links[source.input].inputs, may_be_partial);
    Pattern inputs;
    for (Index copy = 0; copy < count_of(plan.plan_of_copy); ++copy) {
      const JacobianPlan& jacobian = plan.plans[plan.plan_of_copy[copy]];
      const Index first = graph_.source(source.input).first + source.shares(copy);
      program_.layout.has_remainder = program_.layout.has_remainder || jacobian.partial;
      for (Index output = 0; output < jacobian.entries.rows(); ++output) {
        for (const Index input : jacobian.entries.row(output)) {
          inputs.columns.push_back(first + input);
        }
        inputs.end_row();
      }
    }
    return inputs;
  }

  /// A loop's body is differentiated by the loop, which needs that for Newton's method too.
  void link_loop(Index id) {
    const Source& source = graph_.source(id);
    LoopPlan& plan = program_.loop_plans[source.declaration];
    const std::size_t outer_stores = stores_.size();
    const std::size_t outer_steps = steps_.size();
    chains_.start(id);
    ChainBuilder::Totals totals;
    for (Index member = id + 1; member <= source.last; ++member) {
      if (graph_.source(member).active()) {
        link(member, in_loop);
        totals = chains_.add(member, program_.links[member], Array::derivatives);
      }
    }
    plan.chain = chains_.finish();
    plan.partials = schedule_work(outer_stores, outer_steps);

    Links& links = program_.links[id];
    links.inputs = find_loop_blocks(source, totals, plan);
    links.first = graph_.reserve(Array::derivatives, links.inputs.entries());
    if (std::any_of(uses_.begin() + id, uses_.begin() + source.last,
                    [](unsigned use) { return use != 0; })) {
      steps_.push_back(id);
    }
  }

  /// What a copy gets has the derivatives of what its neighbour hands on, in the same place.
  void link_recurrence(Index id) {
    const Source& source = graph_.source(id);
    if (uses_[id] != 0 && source.active()) {
      link(source.last, !in_loop);
      Links& links = program_.links[id] = program_.links[source.last];
      links.inputs.starts.resize(source.size + 1);
      links.inputs.columns.resize(links.inputs.starts.back());
    }
  }

  /// Schedules and forgets the work noted from these positions on.
  Schedule schedule_work(std::size_t first_store, std::size_t first_step) {
    for (std::size_t k = first_store; k < stores_.size(); ++k) {
      scheduler_.add(stores_[k]);
    }
    for (std::size_t k = first_step; k < steps_.size(); ++k) {
      scheduler_.visit(steps_[k]);
    }
    stores_.resize(first_store);
    steps_.resize(first_step);
    return scheduler_.finish();
  }

  void chain_to_rows() {
    chains_.start(program_.design);
    for (Index id = program_.design + 1; id < graph_.sources(); ++id) {
      Links& links = program_.links[id];
      if (graph_.source(id).array == Array::rows) {
        Pattern inputs = assembly_inputs(id);
        if (chains_.is_direct(inputs)) {
          store_partials(id, inputs, Array::jacobian);
          append_rows(inputs);
        } else {
          links.first = store_partials(id, inputs, Array::derivatives);
          links.inputs = std::move(inputs);
          append_rows(*chains_.add(id, links, Array::jacobian).pattern);
        }
      } else if ((uses_[id] & for_rows) != 0) {
        chains_.add(id, links, Array::derivatives);
      }
    }
    program_.chain = chains_.finish();
  }

  /// A chain that only the objective reads costs one adjoint pass, and need not be frozen.
  void note_frozen_sources() {
    for (Index id = 0; id < graph_.sources() && !program_.layout.has_remainder; ++id) {
      if (graph_.source(id).frozen && (uses_[id] & for_rows) != 0) {
        program_.layout.has_remainder = program_.has_only_frozen_remainder = true;
      }
    }
    for (Index id = 0; id < graph_.sources() && !program_.layout.has_remainder; ++id) {
      graph_.source(id).frozen = false;
    }
  }

  void append_rows(const Pattern& rows) {
    Pattern& pattern = program_.layout.pattern;
    const Index first_entry = pattern.entries();
    const Index first_slot = graph_.source(program_.design).first;
    const auto starts =
        pattern.starts.insert(pattern.starts.end(), rows.starts.begin() + 1, rows.starts.end());
    std::for_each(starts, pattern.starts.end(), [&](Index& start) { start += first_entry; });
    const auto columns =
        pattern.columns.insert(pattern.columns.end(), rows.columns.begin(), rows.columns.end());
    std::for_each(columns, pattern.columns.end(), [&](Index& slot) { slot -= first_slot; });
  }

  void list_backward_orders() {
    for (Index id = graph_.sources() - 1; id > program_.design; --id) {
      if (uses_[id] != 0 && program_.links[id].inputs.rows() > 0) {
        program_.behind_anything.push_back(id);
        if ((uses_[id] & for_objective) != 0) {
          program_.behind_objective.push_back(id);
        }
      }
    }
  }

  Program& program_;
  Graph& graph_;
  Scheduler& scheduler_;
  ChainBuilder chains_;
  /// For each source, the gradient of each of its stores.
  std::vector<std::vector<std::vector<Partial>>> gradients_;
  std::vector<unsigned> uses_;
  /// The work that computes partial derivatives.
  std::vector<Store> stores_;
  std::vector<Index> steps_;
};

}  // namespace

void plan_derivatives(Program& program, Scheduler& scheduler) {
  DerivativePlanner(program, scheduler).run();
}

}  // namespace corbel::detail::engine
