#pragma once

#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "subproblem/interior_point/interior_point_solver.hpp"

namespace corbel::detail {

/// Gives the sequence the curvature between variables, which no separable model has.
///
/// The subproblem's Hessian D is updated to B by limited-memory BFGS, from the latest changes of
/// the Lagrangian's gradient. The step is then corrected along the active constraints, by conjugate
/// gradients, to what B would have given. This turns a slow linear tail into a superlinear one.
class Acceleration {
 public:
  /// In a large problem a correction costs as much as an iteration, so it waits until it is needed.
  [[nodiscard]] bool is_on(std::size_t variables) const;
  /// Whether the step is one to learn from. If so, give the Lagrangian's gradient at both its ends,
  /// in the user's units and with the same multipliers.
  [[nodiscard]] bool learns_from(const Step& step) const;
  void depart(std::span<const double> x, std::span<const double> lagrangian);
  void arrive(std::span<const double> x, std::span<const double> lagrangian, double residual);
  void forget();

  /// Corrects the step and its multipliers, if that is worth it. Returns whether it did.
  bool correct(const Linearization& linearization, InteriorPointSolver& dual, Step& step);

  /// Takes one Newton step on the subproblem's own optimality conditions, once the residual has
  /// stagnated. Cuts fix the multipliers only to the root of the accuracy of their values.
  bool polish(const Subproblem& problem, InteriorPointSolver& dual, Step& step) const;

 private:
  struct Secant {
    std::vector<double> move;
    std::vector<double> change;
  };

  std::vector<Secant> secants_;
  /// Between `depart` and `arrive`, the values at the step's start.
  Secant open_;
  double residual_ = 1;
  int slow_iterations_ = 0;
  bool stagnant_ = false;
};

}  // namespace corbel::detail
