#pragma once

#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "solvers/sequence/exact_rows.hpp"

namespace corbel::detail {

/// Makes up for a Jacobian of which only a sparse part is known, as in a large truss.
///
/// It poses a smaller problem: the sparse part of the rows near activity, then the exact rows.
/// What their gradients lack enters the objective's, weighted by the multipliers. So the
/// Lagrangian's gradient is exact, and a point of rest is a true Kuhn-Tucker point.
class Completion {
 public:
  explicit Completion(const Layout& whole);

  /// For the point and multipliers that the run has just accepted. Multipliers from a `relaxed`
  /// subproblem are elastic costs, which say nothing about the Lagrangian.
  Failure update(Run& run, const Point& here, std::span<const double> multipliers, bool relaxed);

  /// The smaller problem, whose rows change with each update.
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Point& point() const { return point_; }
  /// Each of its rows' number in the whole problem.
  [[nodiscard]] std::span<const Index> rows() const { return rows_; }
  /// `multipliers` are those of the whole problem.
  Expansion expansion(std::span<const double> multipliers);
  /// Turns the smaller problem's multipliers into those of the whole.
  void widen(std::vector<double>& multipliers);

 private:
  void choose_sparse_rows(const Point& here, double residual);
  void pose(const Point& here);
  void borrow(const Run& run, std::span<const double> multipliers);

  const Layout& whole_;
  ExactRows exact_;
  /// For each row of the whole: whether it is among the sparse ones.
  std::vector<char> kept_;
  std::vector<Index> rows_;
  Layout layout_;
  Point point_;
  std::vector<double> multipliers_;
  std::vector<double> borrowed_;
};

}  // namespace corbel::detail
