#pragma once

#include <span>
#include <vector>

#include "problem/problem.hpp"

namespace corbel::detail {

/// The largest violation of a row, relative to its size.
double max_violation(const Layout& layout, const Point& point);

/// ∇f + Jᵀ multipliers, from the derivatives that the point holds.
void lagrangian_gradient(const Layout& layout, const Point& point,
                         std::span<const double> multipliers, std::vector<double>& gradient);

/// The Kuhn-Tucker test, free of units.
///
/// The residual is the first-order gain still on offer, over the objective's scale. The gain is
/// Σ |∂L/∂x| times the room that x has downhill (at most its own size), plus Σ |multiplier · g|.
/// The scale is Σ |∂f/∂x| times the size of x. That vanishes at an unconstrained optimum, so the
/// curvature seen between neighbouring points gives it a floor.
class OptimalityTest {
 public:
  explicit OptimalityTest(const Layout& layout);

  /// `objective_gradient` and `lagrangian` are the complete ∇f and ∇L at the point.
  double residual(const Point& point, std::span<const double> multipliers,
                  std::span<const double> objective_gradient, std::span<const double> lagrangian);

  /// The magnitude against which a change of the variable is large or small.
  [[nodiscard]] double size_of(Index variable, double value) const;

  /// What a function with this slope can lose by moving the variable, to first order.
  [[nodiscard]] double gain_of(Index variable, double value, double slope) const;

 private:
  const Layout& layout_;
  std::vector<double> least_size_;
  std::vector<double> last_x_;
  std::vector<double> last_gradient_;
  double curvature_ = 0;
};

}  // namespace corbel::detail
