#pragma once

#include <memory>
#include <vector>

#include "formula/schedule.hpp"

namespace corbel::detail::engine {

struct Program;

/// The second derivatives of a program's formulas, as further terms of a copy of its graph. That
/// graph's slots begin with the program's own.
///
/// The formulas of one domain are summed with weights before they are differentiated twice, by the
/// slots that they read. With each slot's adjoint as its weight, the Hessian of a sum of functions
/// is Σ h (∇a ∇bᵀ + ∇b ∇aᵀ) over these derivatives h by slots a and b: Griewank and Walther's
/// "Evaluating Derivatives" calls it the second-order adjoint.
struct HessianPlan {
  /// Entries of a matrix, one for each lane, in the slots from `first` on.
  struct Entries {
    LaneMap rows{};
    LaneMap columns{};
    Index lanes = 0;
    Index first = 0;
    /// Whether each stands for its mirror image too.
    bool mirrored = false;
  };

  /// The first slots of the weights of the slots, of the rows and of their capacities.
  Index slot_weights = 0;
  Index row_weights = 0;
  Index capacity_weights = 0;
  /// The first slot of the capacities.
  Index capacities = 0;
  Index slots = 0;

  /// Rows by slots, and slots by slots.
  std::vector<Entries> capacity_partials{};
  std::vector<Entries> second_partials{};

  Schedule setup{};
  Schedule capacity_work{};
  Schedule second_work{};
};

/// Null if the program iterates or has a user's component, or would be too large.
std::shared_ptr<const HessianPlan> plan_hessian(const Program& program);

}  // namespace corbel::detail::engine
