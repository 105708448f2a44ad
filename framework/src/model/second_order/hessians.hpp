#pragma once

#include <functional>
#include <vector>

#include "model/second_order/lifting.hpp"

namespace corbel::detail::engine {

/// Runs a program's `HessianPlan` on the values that a machine holds.
class Hessians final : public SecondOrder {
 public:
  /// `lifting` is called once the machine has been evaluated.
  Hessians(Machine& machine, const HessianPlan& plan, std::function<Lifting&()> lifting);

  void capacities(std::span<double> values) override;
  const LiftedDerivatives& lift(const Point& point, std::span<const char> retained) override;
  SparseRows capacity_gradients() override;
  bool add_hessian(const LagrangianWeights& weights, std::vector<Triplet>& entries) override;

 private:
  void take_values();
  void run(const Schedule& schedule);

  Machine& machine_;
  const HessianPlan& plan_;
  std::function<Lifting&()> lifting_;
  std::vector<double> slots_;
  Index columns_ = 0;
};

}  // namespace corbel::detail::engine
