#pragma once

#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "subproblem/interior_point/parent_system.hpp"

namespace corbel::detail {

/// The whole subproblem's point on the barrier path: the parent's and every child's.
/// It serves all subproblems with the pattern of the first.
class BarrierPath {
 public:
  explicit BarrierPath(const Subproblem& problem);

  [[nodiscard]] bool fits(const Subproblem& problem) const;

  /// Goes to `step`, and tells how far that is from the optimum.
  PathError load(const Subproblem& problem, const Step& step);
  /// Moves from there towards the path at `gap`, and sets up the Newton system to aim at `target`.
  PathError centre(double gap, double target);
  /// The same, from wherever it is.
  PathError rejoin(const Subproblem& problem, double gap, double target);
  /// Solves the Newton system, and gives the lengths at which a slack and a multiplier would reach
  /// 0.
  StepLengths find_direction();
  /// Takes the step, and sets up the next Newton system to aim at the gap `target`.
  PathError advance(StepLengths lengths, double target);

  void store(const Subproblem& problem, Step& step);
  /// How the point moves, to first order, if the objective's slopes fall by `force`.
  void solve_kkt(std::span<const double> force, Step& response);

 private:
  BarrierPath(const Subproblem& problem, Partition parts);

  [[nodiscard]] double slacks() const { return 2.0 * (variables_ + pattern_.rows()); }
  /// Evaluates everything, doing `before` and `after` to each child while it is in the cache.
  template <class Before, class After>
  void evaluate(double mu, Before before, After after);
  template <class Before>
  PathError aim(double gap, Before before);
  [[nodiscard]] PathError with_children(PathError error) const;
  void expand(Child& child);

  Pattern pattern_;
  Index variables_;
  /// The product of each slack and its multiplier that the Newton system aims at.
  double mu_ = 0;
  PathPoint parent_;
  std::vector<Child> children_;
  ParentSystem system_;
  std::vector<PathError> errors_;
  std::vector<StepLengths> reaches_;
};

}  // namespace corbel::detail
