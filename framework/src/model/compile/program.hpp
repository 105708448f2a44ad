#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "model/compile/chain.hpp"
#include "model/compile/component_plan.hpp"
#include "model/compile/hessian_plan.hpp"
#include "model/compile/loop_plan.hpp"
#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {

/// A compiled model. It never changes, and any number of solves share it. If it has faults, only
/// `setup` is usable.
struct Program : Lowered {
  Variant variant{};
  /// All but the bounds, the start and the error of the derivatives.
  Layout layout{};

  /// Once: what depends on the parameters alone, with the bounds and the start.
  Schedule setup{};
  /// The objective, the rows and their sizes.
  Schedule values{};
  /// After the values: the outputs and the utilisations.
  Schedule report{};
  /// After the values, into the array of outputs: each kink's piece, then whether it is tied, and
  /// then its envelope; and the terms of each reading of a table, lane by lane.
  Schedule pieces{};
  Schedule coordinates{};
  /// After the values: every source's partial derivatives, and from those the Jacobian.
  Schedule partials{};
  Chain chain{};

  /// The sources whose numbers are copied in.
  std::vector<Index> given{};
  /// By source. Rows that depend on variables alone have none: theirs are the Jacobian.
  std::vector<Links> links{};
  /// The sources through which derivatives pass, last first: to the objective, and to anything.
  std::vector<Index> behind_objective{};
  std::vector<Index> behind_anything{};
  /// Whether all that the Jacobian leaves out passes through frozen sources.
  bool has_only_frozen_remainder = false;
  /// The slots that have derivatives lie below this one.
  Index linked_slots = 0;

  /// For every component, by its source. One whose derivatives nothing needs has no plans.
  std::map<Index, ComponentPlan> components{};
  std::vector<LoopPlan> loop_plans{};

  /// Planned on first use. Null if there are no second derivatives.
  [[nodiscard]] const HessianPlan* hessian() const {
    std::call_once(lazy->once, [&] { lazy->hessian = plan_hessian(*this); });
    return lazy->hessian.get();
  }
  struct Lazy {
    std::once_flag once{};
    std::shared_ptr<const HessianPlan> hessian{};
  };
  std::unique_ptr<Lazy> lazy = std::make_unique<Lazy>();
};

/// Throws InputError only for a model past a limit; other faults are in the program.
std::shared_ptr<const Program> compile(const std::shared_ptr<const Tree>& tree,
                                       const Resolution& resolution, const Parameters& parameters,
                                       const Variant& variant);

/// Plans the derivatives of a program that has no faults, adding their terms to its graph.
/// Throws TooLarge.
void plan_derivatives(Program& program, Scheduler& scheduler);

}  // namespace corbel::detail::engine
