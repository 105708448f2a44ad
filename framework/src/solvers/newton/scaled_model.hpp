#pragma once

#include <optional>
#include <span>
#include <vector>

#include "problem/run.hpp"
#include "problem/second_order.hpp"
#include "solvers/newton/clusters.hpp"
#include "solvers/newton/working_set.hpp"

namespace corbel::detail::newton {

using Vector = std::vector<double>;

/// The scaled problem at one point.
struct Position {
  Point point{};
  Vector variables{};
  double objective = 0;
  Vector rows{};
  Vector capacities{};
};

/// The scaled problem's derivatives. As in `LiftedDerivatives`, columns are ξ and then y.
struct Derivatives {
  LiftedDerivatives lifted{};
  /// The total derivatives by ξ of the objective, and of the objective plus the weighted rows.
  Vector gradient{};
  Vector lagrangian{};
  /// The Lagrangian's second derivatives, but for those of the analyses themselves.
  SparseRows hessian{};
  /// The Lagrangian's derivatives by the analyses' inputs.
  Vector input_weights{};
  /// Their couplings follow the objective in the Jacobian.
  std::vector<Cluster> clusters{};
};

/// The problem in the coordinates in which design problems are nearly convex, as a geometric
/// program exactly is (Duffin, Peterson and Zener):
///
/// - a positive variable is ξ = log x, and any other is divided by its size;
/// - a row on positive variables with a positive capacity is r = demand/capacity − 1, and
///   log(1 + r) where it is violated, or above `Tactics::knee`; any other is divided by its size at
///   the start;
/// - a positive objective of positive variables is its logarithm.
///
/// The objective is scaled so that a variable's mean slope is 1.
class ScaledModel {
 public:
  ScaledModel(Run& run, SecondOrder& second_order) : run_(run), second_order_(second_order) {}

  /// Fixes the scales, and evaluates at a start moved inside its bounds by `push`.
  Failure start(std::span<const double> x, double push, Position& position);

  [[nodiscard]] const Vector& lower() const { return lower_; }
  [[nodiscard]] const Vector& upper() const { return upper_; }
  [[nodiscard]] bool is_logarithmic(Index variable) const { return units_[variable] < 0; }
  [[nodiscard]] bool is_fixed(Index column) const {
    return column < std::ssize(units_) && units_[column] == 0;
  }
  /// Whether the objective is `objective_weight` times its logarithm.
  [[nodiscard]] bool is_sizing() const { return logarithmic_objective_; }
  [[nodiscard]] double objective_weight() const { return objective_weight_; }

  /// Only its rows are differentiated. It has all, until it is pruned.
  WorkingSet& working_set() { return *working_set_; }
  [[nodiscard]] const Tactics& tactics() const {
    return working_set_ ? working_set_->tactics() : usual_tactics;
  }

  /// Fills a position from its variables.
  Failure evaluate(Position& position);
  /// Gives up a ratio or a logarithm that this position shows to be unsound, and says whether it
  /// did. `rescale` then brings other positions up to date.
  bool abandon_unsound_scales(const Position& trial, const Position& here);
  void rescale(Position& position) const;

  /// For the position that was evaluated last.
  Failure differentiate(Position& position, Derivatives& derivatives);
  /// Adds the Lagrangian's gradient, for the multipliers of the scaled rows and of the couplings.
  /// Those of the couplings may be left out.
  void weigh(std::span<const double> multipliers, std::span<const double> couplings,
             Derivatives& derivatives);
  /// Adds the Hessian, for the same multipliers. `accuracy` is as in `StateSystem::weigh`.
  Failure add_curvature(const Position& position, std::span<const double> multipliers,
                        double accuracy, Derivatives& derivatives);

  /// The multipliers of the user's rows. The run is told the couplings' part of the gradient by ξ.
  [[nodiscard]] Vector true_multipliers(const Position& position,
                                        std::span<const double> multipliers, Vector coupling) const;

 private:
  void choose_units(std::span<const double> x);
  /// A start says little of a variable that needs far more than its size to change any function.
  /// Says whether there was one.
  bool widen_units(const Point& point, const LiftedDerivatives& lifted);
  Failure place(std::span<const double> x, double push, Position& position);
  void choose_scales(const Position& position, const LiftedDerivatives& lifted);
  /// d(scaled)/d(true), with the capacity held.
  [[nodiscard]] double row_factor(const Position& position, Index row) const;
  [[nodiscard]] double objective_factor(const Position& position) const;
  [[nodiscard]] double column_factor(const Position& position, Index column) const;

  Run& run_;
  SecondOrder& second_order_;
  std::optional<WorkingSet> working_set_;
  /// Negative for a logarithm, and 0 for a variable that is fixed.
  Vector units_;
  Vector lower_;
  Vector upper_;
  /// What each row is divided by, or 0 for its capacity.
  Vector row_units_;
  bool logarithmic_objective_ = false;
  double objective_weight_ = 1;
  /// ∇ log(capacity), for the rows that are ratios.
  SparseRows capacity_slopes_;
  Vector output_weights_;
  std::vector<Triplet> entries_;
};

}  // namespace corbel::detail::newton
