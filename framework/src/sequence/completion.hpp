#pragma once

#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "problem/run.hpp"

namespace corbel::detail {

/// Makes up for a Jacobian of which only a sparse part is known, as in a large truss.
///
/// Rows near activity that have no sparse part get their exact gradients. What the other rows lack
/// enters the objective's gradient, weighted by their multipliers. So the Lagrangian's gradient is
/// exact, and a point where the sequence comes to rest is a true Kuhn-Tucker point.
class Completion {
 public:
  /// For the point that the run has differentiated last. Multipliers from a `relaxed` subproblem
  /// are elastic costs, which say nothing about the Lagrangian.
  Failure update(Run& run, const Point& here, std::span<const double> multipliers, bool relaxed);
  [[nodiscard]] Expansion expansion(std::span<const double> multipliers) const;

 private:
  void choose_exact_rows(const Layout& layout, const Point& here,
                         std::span<const double> multipliers);

  Failure append_row(Run& run, const Point& here, Index row);

  std::vector<bool> exact_;
  std::vector<double> weights_;
  Pattern pattern_;
  Point point_;

  std::vector<double> borrowed_;
};

}  // namespace corbel::detail
