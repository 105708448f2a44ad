#pragma once

#include "corbel/options.hpp"
#include "discrete/discrete_problem.hpp"

namespace corbel::detail {

/// A slot's options in use, with weights that add up to 1.
struct Share {
  Option option = 0;
  double weight = 1;
};
using Blend = std::vector<std::vector<Share>>;

Blend blend_of(const Choice& choice);

/// A discrete problem that has no continuous variables behind its options. It is made continuous
/// by letting each slot blend them.
class BlendableProblem : public DiscreteProblem {
 public:
  Verdict analyze(const Choice& choice) override { return analyze_blend(blend_of(choice)); }
  virtual Verdict analyze_blend(const Blend& blend) = 0;
  /// For each row of the latest approximation, its position among the model's constraints.
  [[nodiscard]] virtual std::vector<std::size_t> constraints_of_rows() const = 0;
};

struct RelaxedOptimum {
  /// Not a number if no blend was found that nearly passes.
  double objective = std::numeric_limits<double>::quiet_NaN();
  /// The option of greatest weight in each slot.
  Choice rounded{};
  /// Positions among the model's constraints, with the gain for each unit of their utilisation.
  std::vector<std::pair<std::size_t, double>> multipliers{};
};

/// The continuous optimum, to about a thousandth, by a sequence of relaxed knapsacks. It is local.
/// The observer gets each iterate.
RelaxedOptimum relax(BlendableProblem& problem, const Choice& start, const Options& options);

}  // namespace corbel::detail
