#pragma once

#include <span>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// What holds the next step back: a limit on every move, and a damping of each variable.
class MoveLimits {
 public:
  MoveLimits(Index variables, double widest);

  /// How far a variable may move, relative to its size.
  [[nodiscard]] double reach() const { return reach_; }
  /// Extra curvature, relative to the slopes that act on the variable. Unlike a tighter limit, it
  /// cannot make the subproblem infeasible.
  [[nodiscard]] std::span<const double> damping() const { return damping_; }

  /// Widens the limit, and damps the variables that swing back and forth.
  void after_accepted(std::span<const double> t);
  /// Narrows the limit to a part of that step's length.
  void after_rejected(double length);

 private:
  double widest_;
  double reach_;
  std::vector<double> damping_;
  std::vector<double> last_;
};

}  // namespace corbel::detail
