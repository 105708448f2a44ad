#pragma once

#include <memory>
#include <span>

#include "approximation/subproblem.hpp"
#include "subproblem/interior_point/active_set.hpp"

namespace corbel::detail {

class BarrierPath;

/// A primal-dual interior-point method, as in Svanberg's MMA and Zillober's SCPIP.
///
/// Each Newton step eliminates the children in parallel and then solves the Schur complement of
/// what links them, so it takes linear time.
/// The workspace is kept for as long as the subproblems keep their pattern.
/// A subproblem with few variables is first tried by an active set, which is several times quicker.
class InteriorPointSolver {
 public:
  InteriorPointSolver();
  ~InteriorPointSolver();

  /// Starts warm from `step`, and leaves the answer there.
  void solve(const Subproblem& problem, double accuracy, Step& step);

  /// Prepares `solve_kkt` for an answer to `problem`, whichever method found it.
  void factor_kkt(const Subproblem& problem, const Step& answer);
  /// How the held answer moves, to first order, if the objective's slopes fall by `force`.
  void solve_kkt(std::span<const double> force, Step& response);

 private:
  BarrierPath& path_for(const Subproblem& problem);

  std::unique_ptr<BarrierPath> path_;
  ActiveSet active_set_;
  /// Whether the last answer is the active set's, and so shows exactly which constraints are
  /// active.
  bool exact_ = false;
};

}  // namespace corbel::detail
