#pragma once

#include <span>

#include "approximation/subproblem.hpp"
#include "subproblem/decomposition/children.hpp"
#include "subproblem/screening.hpp"

namespace corbel::detail {

/// The root's problem: the objective, its own rows and the priced children's, with the other
/// children's cuts standing for the rest.
class ParentProblem {
 public:
  /// Starts on a subproblem, warm from `start`.
  void pose(const Subproblem& whole, const Tree& tree, const Step& start);

  /// Solves it with the cuts of the `connected` children, moving no variable by more than
  /// `move_limit` of its size, and writes the variables into `t`. Returns whether that limit held
  /// one back.
  bool solve(Children& children, std::span<const Index> connected, double move_limit,
             double accuracy, const SubproblemSolver& solver, std::span<double> t);

  /// A row's multiplier is the sum, over the cuts, of the cut's multiplier times its weight there.
  void recover_multipliers(Children& children, Step& step) const;

 private:
  void replace_cuts(Children& children, std::span<const Index> connected);

  const Subproblem* whole_ = nullptr;
  const Tree* tree_ = nullptr;
  Subproblem problem_;
  Step step_;
  Screen screen_;
};

}  // namespace corbel::detail
