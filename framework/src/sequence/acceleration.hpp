#pragma once

#include <deque>
#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "dual/dual_method.hpp"

namespace corbel::detail {

/// Gives the sequence the curvature between variables, which no separable model has.
///
/// The subproblem's Hessian D is updated to B by limited-memory BFGS, from the latest changes of
/// the Lagrangian's gradient. The step is then corrected along the active constraints, by conjugate
/// gradients, to what B would have given. This turns a slow linear tail into a superlinear one.
class Acceleration {
 public:
  /// Records a move and the change of the Lagrangian's gradient over it, in the user's units.
  void remember(std::vector<double> move, std::vector<double> change);
  void forget() { secants_.clear(); }

  /// Corrects the step and its multipliers, if that is worth it. Returns whether it did.
  bool correct(const Linearization& linearization, DualMethod& dual, Step& step);

 private:
  struct Secant {
    std::vector<double> move;
    std::vector<double> change;
  };

  std::deque<Secant> secants_;
};

}  // namespace corbel::detail
