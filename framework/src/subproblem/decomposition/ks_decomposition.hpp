#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "approximation/subproblem.hpp"
#include "corbel/options.hpp"
#include "subproblem/decomposition/parent_problem.hpp"
#include "subproblem/decomposition/tree.hpp"
#include "subproblem/interior_point/interior_point_solver.hpp"

namespace corbel::detail {

/// Kreisselmeier-Steinhauser decomposition: solves a subproblem in cycles between the levels.
class KsDecomposition {
 public:
  /// Tried first on the root's problem. It returns false if it finds no optimum.
  using ParentSolver = std::function<bool(const Subproblem&, double accuracy, Step&)>;

  KsDecomposition(const Hierarchy& hierarchy, const KsOptions& options,
                  ParentSolver parent_solver = {});

  /// Starts warm from `step`, and leaves the answer there.
  void solve(const Subproblem& problem, double accuracy, Step& step);

 private:
  const Tree& tree_for(const Subproblem& problem);
  void solve_parent(const Subproblem& parent, double accuracy, Step& step);

  const Hierarchy& hierarchy_;
  KsOptions options_;
  ParentSolver parent_solver_;
  Pattern pattern_;
  std::vector<bool> at_root_;
  std::optional<Tree> tree_;
  ParentProblem parent_;
  InteriorPointSolver interior_point_;
};

}  // namespace corbel::detail
