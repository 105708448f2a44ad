#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "approximation/subproblem.hpp"
#include "corbel/options.hpp"
#include "subproblem/coordination/price_coordination.hpp"
#include "subproblem/decomposition/parent_problem.hpp"
#include "subproblem/decomposition/split.hpp"
#include "subproblem/decomposition/tree.hpp"
#include "subproblem/interior_point/interior_point_solver.hpp"

namespace corbel::detail {

/// Kreisselmeier-Steinhauser decomposition (the thesis's chapter 6): solves a subproblem in cycles
/// between the levels. Children that need only meet their limits pass up cuts, as in generalized
/// Benders decomposition. With those, the root coordinates the priced children.
class KsDecomposition {
 public:
  /// Tried first on the root's problem. It returns false if it finds no optimum.
  using ParentSolver = std::function<bool(const Subproblem&, double accuracy, Step&)>;

  /// Of the layout it reads the hierarchy, and what the objective reads.
  KsDecomposition(const Layout& layout, const KsOptions& options, std::function<bool()> should_stop,
                  ParentSolver parent_solver = {});

  /// Starts warm from `step`, and leaves the answer there.
  void solve(const Subproblem& problem, double accuracy, Step& step);

 private:
  void split_up(const Subproblem& problem);
  void cycle(const Subproblem& problem, const Tree& tree, double accuracy, Step& step);
  void solve_parent(const Subproblem& parent, double accuracy, Step& step);

  const Layout& layout_;
  KsOptions options_;
  std::function<bool()> should_stop_;
  ParentSolver parent_solver_;
  Pattern pattern_;
  std::optional<Split> split_;
  /// If some children pass up cuts.
  std::optional<Tree> tree_;
  /// For each variable of the root's problem: its priced child, or `Blocks::linking`.
  std::vector<Index> priced_child_;
  ParentProblem parent_;
  Screen screen_;
  std::optional<PriceCoordination> coordination_;
  InteriorPointSolver interior_point_;
  /// Whether the coordination has failed on this subproblem, and was replaced.
  bool is_undecomposed_ = false;
  /// A failure costs all the cycles that are allowed. So after several in a row, the coordination
  /// sits out some problems, and more each time.
  int failures_ = 0;
  int pause_ = 0;
};

}  // namespace corbel::detail
