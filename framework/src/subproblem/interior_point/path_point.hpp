#pragma once

#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "subproblem/interior_point/partition.hpp"

namespace corbel::detail {

/// One family's part of the Newton system
///
///     [ D   Jᵀ ] [ dt ]   [ primal ]
///     [ J  −E  ] [ du ] = [ dual   ]      with diagonal D, E > 0,
///
/// laid out by lanes, links last. A solve replaces the right-hand side by the solution.
struct NewtonSystem {
  std::vector<double> hessian_diagonal{};  ///< D
  std::vector<double> weight{};            ///< 1/E
  std::vector<double> jacobian{};
  std::vector<double> primal{};
  std::vector<double> dual{};
};

/// How far a point is from the subproblem's optimum.
struct PathError {
  double gap = 0;            ///< Σ slack · multiplier
  double stationarity = 0;   ///< Σ |∂L/∂t|
  double infeasibility = 0;  ///< the largest residual of a row
  double multipliers = 0;    ///< Σ |u|

  void operator+=(const PathError& other);
};

/// The lengths of a step in the slacks and in their multipliers.
struct StepLengths {
  double primal = 1;
  double dual = 1;
};

/// One family's point on the barrier path.
///
/// A row reads g(t) + s − z = 0, with a slack s >= 0 and an elastic z >= 0; in an equality s is
/// elastic too. Each slack (t − lower, upper − t, s, z) has a multiplier, and on the path their
/// product is μ.
class PathPoint {
 public:
  explicit PathPoint(Family family);

  [[nodiscard]] const Family& family() const { return family_; }
  NewtonSystem& system() { return system_; }

  /// Takes the coefficients, and the step to start from. `typical` is a typical multiplier.
  void load(const Subproblem& problem, const Step& start, double typical);
  /// Gives the step. Closed-form minimizers settle which variables lie on a bound.
  void store(const Subproblem& problem, Step& step) const;

  /// Copies the parent's t and multipliers to this child's links.
  void follow(const PathPoint& parent);
  /// Computes the rows, the Jacobian, and the Lagrangian's gradient and curvature.
  void evaluate(double mu);
  /// Sums this child's shares of those over its lanes.
  void total_shares();
  /// Adds the child's totals to this parent's.
  void collect(const PathPoint& child);

  /// After `evaluate` at the start: how far the start is from satisfying the optimality conditions.
  [[nodiscard]] PathError misfit() const;
  /// Then: moves the slacks and multipliers onto the path at μ, and t with them.
  void centre(double mu);
  /// After `evaluate`: completes the Newton system that aims at the path at μ.
  PathError aim(double mu);
  /// After the solve: the inverse lengths at which a slack and a multiplier would reach 0.
  StepLengths inverse_reach(double mu);
  /// Steps, holding back any single slack or multiplier that would come too close to 0.
  void advance(double mu, StepLengths lengths);

  /// Sets the right-hand side to that of a change in the objective's slopes.
  void push(std::span<const double> force);
  /// Gives the solution of the system.
  void store_solution(Step& response) const;

 private:
  /// The Newton steps of row k's slack and elastic, given d and the step of its multiplier.
  [[nodiscard]] auto row_steps(Index k, double mu, double d, double du) const;
  /// After the solve: how the two slacks of a variable or of a row move.
  [[nodiscard]] auto bound_motions(Index k) const;
  [[nodiscard]] auto row_motions(Index k, double mu, double d) const;

  struct Slacks {
    std::vector<double> value;
    std::vector<double> multiplier;
  };

  Family family_;
  Index variables_;  ///< own variables times lanes
  Index rows_;
  double elastic_cost_ = 0;
  double typical_ = 0;

  std::vector<double> t_;
  std::vector<double> beta_;
  Subproblem::Terms objective_;
  Subproblem::Terms terms_;
  std::vector<double> constants_;
  std::vector<double> slack_cost_;  ///< d for an equality, else 0
  std::vector<double> multipliers_;
  std::vector<double> gradient_;
  std::vector<double> shares_;
  Slacks below_;
  Slacks above_;
  Slacks slack_;
  Slacks elastic_;
  NewtonSystem system_;
};

}  // namespace corbel::detail
