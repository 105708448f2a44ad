#pragma once

#include <optional>
#include <vector>

#include "approximation/subproblem.hpp"
#include "corbel/options.hpp"
#include "decomposition/parent_problem.hpp"
#include "decomposition/tree.hpp"
#include "dual/dual_method.hpp"

namespace corbel::detail {

/// Kreisselmeier-Steinhauser decomposition: solves a subproblem in cycles between the levels.
class KsDecomposition {
 public:
  KsDecomposition(const Hierarchy& hierarchy, const KsOptions& options);

  /// Starts warm from `step`, and leaves the answer there.
  void solve(const Subproblem& problem, double accuracy, Step& step);

 private:
  const Tree& tree_for(const Subproblem& problem);
  void solve_parent(const Subproblem& parent, double accuracy, Step& step);

  const Hierarchy& hierarchy_;
  KsOptions options_;
  Pattern pattern_;
  std::vector<bool> at_root_;
  std::optional<Tree> tree_;
  ParentProblem parent_;
  DualMethod dual_;
};

}  // namespace corbel::detail
