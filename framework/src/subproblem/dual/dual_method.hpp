#pragma once

#include <array>
#include <span>
#include <vector>

#include "approximation/subproblem.hpp"

namespace corbel::detail {

/// Fleury's dual method, for a subproblem with few rows (the thesis's chapter 5).
///
/// For multipliers u, the Lagrangian's minimizer t(u) is a clipped square root in each variable.
/// The dual function is concave, with gradient g(t(u)) and Hessian −J D⁻¹ Jᵀ over the variables
/// that are off their bounds. Newton's method maximizes it over the active multipliers, with a line
/// search on its slope. A step costs one pass over the subproblem's own arrays.
class DualMethod {
 public:
  static constexpr Index most_rows = 32;

  /// Starts from the step's multipliers, and leaves the answer there.
  void solve(const Subproblem& problem, double accuracy, Step& step);

 private:
  /// Entries of one row that follow each other in the pattern, as their columns do.
  struct Stretch {
    Index row;
    Index entry;
    Index column;
    Index length;
  };
  /// The gradient, and then minus the Hessian's lower triangle, row by row.
  struct Sums {
    std::vector<double> values{};
    void operator+=(const Sums& other);
  };

  void cut_into_stretches(const Subproblem& problem);
  /// Writes t(u), and gives the dual function's derivatives there.
  [[nodiscard]] Sums evaluate(const Subproblem& problem, std::span<const double> multipliers,
                              std::span<double> t) const;
  void evaluate_tile(const Subproblem& problem, std::span<const double> multipliers, Index tile,
                     std::span<double> t, Sums& sums) const;

  Pattern pattern_;
  /// By tile: a range of variables whose work stays in the cache.
  std::vector<std::vector<Stretch>> tiles_;
};

}  // namespace corbel::detail
