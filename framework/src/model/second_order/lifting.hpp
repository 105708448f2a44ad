#pragma once

#include <span>
#include <vector>

#include "model/run/joined_states.hpp"
#include "model/run/machine.hpp"
#include "problem/second_order.hpp"

namespace corbel::detail::engine {

/// The chain rule from a machine's partial derivatives to `LiftedDerivatives`.
class Lifting {
 public:
  /// Whether every unformed Jacobian is a state system's or a short chain's, and no such system
  /// feeds another.
  static bool is_possible(const Program& program);

  explicit Lifting(Machine& machine);

  /// As in `SecondOrder`. The machine must have been differentiated at the point.
  const LiftedDerivatives& lift(const Point& point, std::span<const char> retained = {});

  /// Of each slot by x and y, at the point that was lifted last. A slot that only screened rows
  /// read may have no entries.
  [[nodiscard]] const SparseRows& slot_gradients() const { return slot_gradients_; }
  /// Turns weights on slots into the derivatives of the weighted sum by each slot. It adds the
  /// objective, the rows and the analyses' inputs, with their weights.
  void pull_back(const LagrangianWeights& weights, std::span<double> slots) const;

 private:
  void mark_read_slots(std::span<const char> retained);
  void find_slot_gradients();
  void chain(const Links& links, Index row, RowAccumulator& sum) const;

  Machine& machine_;
  const Program& program_;
  /// The components that are lifted, in rising order.
  std::vector<Index> sources_;
  JoinedStates states_;
  /// By slot: whether a retained row, the objective or an analysis depends on it.
  std::vector<char> is_read_;
  SparseRows slot_gradients_;
  LiftedDerivatives lifted_;
};

}  // namespace corbel::detail::engine
