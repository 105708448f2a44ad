#include "model/compile/hessian_plan.hpp"

#include <map>

#include "formula/differentiate.hpp"
#include "model/compile/program.hpp"

namespace corbel::detail::engine {
namespace {

class HessianPlanner {
 public:
  explicit HessianPlanner(const Program& program)
      : program_(program), graph_(program.graph), scheduler_(graph_) {
    const Index rows = program.layout.rows();
    weights_ = graph_.add({.size = within(number_limit, program.linked_slots + 3LL * rows),
                           .dependence = {.varies = true}});
    plan_.slot_weights = graph_.source(weights_).first;
    plan_.row_weights = plan_.slot_weights + program.linked_slots;
    plan_.capacity_weights = plan_.row_weights + rows;
    plan_.capacities = plan_.capacity_weights + rows;
  }

  HessianPlan run() && {
    for (Index id = 0; id < program_.graph.sources(); ++id) {
      const Source& source = program_.graph.source(id);
      for (const Store& store : source.stores) {
        if (source.array == Array::rows) {
          add_row(store);
        } else if (source.array == Array::slots && program_.links[id].inputs.rows() > 0) {
          add_to_sum(store, store.term, plan_.slot_weights);
        }
      }
    }
    plan_capacities();
    plan_second_partials();
    plan_.setup = scheduler_.constants({});
    plan_.slots = graph_.size(Array::slots);
    return std::move(plan_);
  }

 private:
  void add_row(const Store& store) {
    add_to_sum(store, store.term, plan_.row_weights);
    if (const Term row = graph_.term(store.term); row.op == Op::subtract) {
      capacities_.push_back({row.operands[1], store.domain, store.places});
      add_to_sum(store, row.operands[1], plan_.capacity_weights);
    }
  }

  void add_to_sum(const Store& store, Index term, Index first_weight) {
    if (graph_.term(term).dependence.degree > 1 && graph_.term(term).op != Op::load) {
      const Index weight =
          graph_.load(store.domain, {weights_, store.places.shifted(first_weight)});
      Index& sum = sums_.try_emplace(store.domain, graph_.literal(0)).first->second;
      sum = graph_.apply(Op::add, sum, graph_.apply(Op::chain, weight, term));
    }
  }

  HessianPlan::Entries keep(const Partial& partial, Index domain, LaneMap rows) {
    const Index lanes = graph_.domains.lanes(domain);
    const Index first = graph_.reserve(Array::slots, lanes);
    scheduler_.add({partial.slope, domain, {first, 1}});
    return {std::move(rows), graph_.places(partial.load, domain), lanes, first};
  }

  void plan_capacities() {
    Differentiator differentiator(graph_);
    for (const Store& capacity : capacities_) {
      scheduler_.add({capacity.term, capacity.domain, capacity.places.shifted(plan_.capacities)});
      for (const Partial& partial : differentiator.gradient(capacity.term)) {
        plan_.capacity_partials.push_back(keep(partial, capacity.domain, capacity.places));
      }
    }
    plan_.capacity_work = scheduler_.finish();
  }

  void plan_second_partials() {
    std::map<Index, std::vector<Partial>> gradients;
    Differentiator once(graph_);
    for (const auto& [domain, sum] : sums_) {
      gradients[domain] = once.gradient(sum);
    }
    Differentiator twice(graph_);
    for (const auto& [domain, gradient] : gradients) {
      for (const Partial& first : gradient) {
        for (const Partial& second : twice.gradient(first.slope)) {
          if (second.load <= first.load) {
            plan_.second_partials.push_back(
                keep(second, domain, graph_.places(first.load, domain)));
            plan_.second_partials.back().mirrored = second.load != first.load;
          }
        }
      }
    }
    plan_.second_work = scheduler_.finish();
  }

  const Program& program_;
  Graph graph_;
  Scheduler scheduler_;
  HessianPlan plan_;
  /// The source that holds the weights and the capacities.
  Index weights_ = 0;
  /// By domain.
  std::map<Index, Index> sums_;
  std::vector<Store> capacities_;
};

}  // namespace

std::shared_ptr<const HessianPlan> plan_hessian(const Program& program) {
  for (const auto& [id, plan] : program.components) {
    const Source& source = program.graph.source(id);
    if (!plan.plans.empty() && source.active() &&
        !program.tree().declarations[source.declaration].component->states) {
      return nullptr;
    }
  }
  try {
    return !program.iterates() ? std::make_shared<const HessianPlan>(HessianPlanner(program).run())
                               : nullptr;
  } catch (const TooLarge&) {
    return nullptr;
  }
}

}  // namespace corbel::detail::engine
