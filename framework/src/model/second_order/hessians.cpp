#include "model/second_order/hessians.hpp"

#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail::engine {
namespace {

/// A function of a long sum has a dense Hessian, which past this is not formed.
constexpr std::size_t most_hessian_entries = 100'000'000;

}  // namespace

Hessians::Hessians(Machine& machine, const HessianPlan& plan, std::function<Lifting&()> lifting)
    : machine_(machine), plan_(plan), lifting_(std::move(lifting)) {}

void Hessians::run(const Schedule& schedule) {
  Arrays arrays;
  arrays[Array::slots] = slots_.data();
  for (const Schedule::Stage& stage : schedule.stages) {
    for (const Schedule::Step& step : stage.serial) {
      schedule.kernels[step.kernel].run(arrays);
    }
    parallel_for(stage.parallel.size(),
                 [&](std::size_t k) { schedule.kernels[stage.parallel[k].kernel].run(arrays); });
  }
}

void Hessians::take_values() {
  const bool is_first = slots_.empty();
  resize_in_parallel(slots_, plan_.slots);
  std::copy_n(machine_.slots().begin(), machine_.program.linked_slots, slots_.begin());
  if (is_first) {
    run(plan_.setup);
  }
  run(plan_.capacity_work);
}

void Hessians::capacities(std::span<double> values) {
  take_values();
  std::copy_n(slots_.begin() + plan_.capacities, values.size(), values.begin());
}

const LiftedDerivatives& Hessians::lift(const Point& point, std::span<const char> retained) {
  take_values();
  const LiftedDerivatives& lifted = lifting_().lift(point, retained);
  columns_ = lifted.variables + lifted.outputs;
  return lifted;
}

SparseRows Hessians::capacity_gradients() {
  const SparseRows& slot_gradients = lifting_().slot_gradients();
  std::vector<Triplet> entries;
  for (const HessianPlan::Entries& block : plan_.capacity_partials) {
    for (Index lane = 0; lane < block.lanes; ++lane) {
      slot_gradients.for_each_entry(block.columns(lane), [&](Index column, double slope) {
        entries.push_back(
            {block.rows(lane), column, chain_product(slots_[block.first + lane], slope)});
      });
    }
  }
  return from_triplets(entries, machine_.program.layout.rows(), columns_);
}

bool Hessians::add_hessian(const LagrangianWeights& weights, std::vector<Triplet>& entries) {
  const std::span<double> adjoints(&slots_[plan_.slot_weights], machine_.program.linked_slots);
  std::fill(adjoints.begin(), adjoints.end(), 0.0);
  std::copy(weights.rows.begin(), weights.rows.end(), slots_.begin() + plan_.row_weights);
  std::copy(weights.capacities.begin(), weights.capacities.end(),
            slots_.begin() + plan_.capacity_weights);
  for (const HessianPlan::Entries& block : plan_.capacity_partials) {
    for (Index lane = 0; lane < block.lanes; ++lane) {
      adjoints[block.columns(lane)] +=
          chain_product(weights.capacities[block.rows(lane)], slots_[block.first + lane]);
    }
  }
  lifting_().pull_back(weights, adjoints);
  run(plan_.second_work);

  const SparseRows& gradients = lifting_().slot_gradients();
  for (const HessianPlan::Entries& block : plan_.second_partials) {
    for (Index lane = 0; lane < block.lanes; ++lane) {
      // At a kink or a cusp there is no curvature to use.
      const double second = slots_[block.first + lane];
      if (second == 0 || !std::isfinite(second)) {
        continue;
      }
      const Index a = block.rows(lane);
      const Index b = block.columns(lane);
      const std::size_t count = gradients.pattern.row(a).size() * gradients.pattern.row(b).size();
      if (entries.size() + 2 * count > most_hessian_entries) {
        return false;
      }
      gradients.for_each_entry(a, [&](Index row, double left) {
        gradients.for_each_entry(b, [&](Index column, double right) {
          const double value = chain_product(second, chain_product(left, right));
          entries.push_back({row, column, value});
          if (block.mirrored) {
            entries.push_back({column, row, value});
          }
        });
      });
    }
  }
  return true;
}

}  // namespace corbel::detail::engine
