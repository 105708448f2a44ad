#pragma once

#include <span>
#include <vector>

#include "problem/run.hpp"
#include "problem/second_order.hpp"

namespace corbel::detail {

/// The least largest violation of a run's problem, as a problem of its own:
///
///     minimize w   with   g/size + 1 <= w   for each row, and for each equality's negative too.
///
/// The sizes are those at its start, and w is its last variable. At its optimum, the rows that have
/// multipliers are all violated alike, and cannot hold together. Its analyses count in the run.
class FeasibilityProblem final : public Problem, private SecondOrder {
 public:
  /// `start` must have been differentiated. If some rows are named, it has only those.
  FeasibilityProblem(Run& run, const Point& start, std::span<const Index> only = {});

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  Failure evaluate(Point& point) override;
  Failure differentiate(Point& point) override;
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient) override;
  Failure complete_gradients(const Point& point, std::span<const Index> rows,
                             std::span<double> gradients) override;
  SecondOrder* second_order() override;

  /// The run's problem at the point that was evaluated last.
  [[nodiscard]] const Point& original() const { return original_; }
  /// Sums weights of its rows into weights of the run's.
  [[nodiscard]] std::vector<double> original_weights(std::span<const double> weights) const;

 private:
  void capacities(std::span<double> values) override;
  const LiftedDerivatives& lift(const Point& point, std::span<const char> retained) override;
  SparseRows capacity_gradients() override;
  bool add_hessian(const LagrangianWeights& weights, std::vector<Triplet>& entries) override;

  /// Where a column of the run's lifted problem stands beside w.
  [[nodiscard]] Index shifted(Index column) const { return column + (column >= level_ ? 1 : 0); }

  Run& run_;
  /// The position of w.
  Index level_;
  Layout layout_;
  /// For each row: the run's row, and what that is multiplied by.
  std::vector<Index> sources_;
  std::vector<double> factors_;
  Point original_;
  double last_level_ = 1;
  LiftedDerivatives lifted_;
};

}  // namespace corbel::detail
