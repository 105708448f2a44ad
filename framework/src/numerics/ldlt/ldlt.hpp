#pragma once

#include <memory>
#include <span>
#include <vector>

#include "numerics/ldlt/symbolic.hpp"
#include "numerics/pack.hpp"

namespace corbel::detail {

/// P A Pᵀ = L D Lᵀ for a sparse symmetric A, with L unit lower triangular and D diagonal.
///
/// The pivots are static, which is stable for definite and quasi-definite matrices (Vanderbei).
/// The method is left-looking: each panel takes its updates in a fixed order, so the factor has
/// the same bits on any number of threads.
class SparseLdlt {
 public:
  /// By Sylvester's law, the signs of D are those of A's eigenvalues.
  struct Inertia {
    Index negative = 0;
    /// A column whose pivot is 0 or not finite, or -1. With one, the factor is of no use.
    Index singular = -1;

    [[nodiscard]] bool is_definite() const { return negative == 0 && singular < 0; }
  };

  explicit SparseLdlt(std::shared_ptr<const SymbolicFactor> symbolic);

  /// `values` are in the order of the pattern. With `least_pivots`, one for each column, a pivot d
  /// is replaced by max(|d|, |least|) with the sign of least, which factors a matrix near A.
  /// The inertia counts the signs that were met.
  [[nodiscard]] Inertia factorize(std::span<const double> values,
                                  std::span<const double> least_pivots = {});

  /// x = A⁻¹ x, for one right-hand side or for four. Any number of threads may solve at once.
  void solve(std::span<double> x) const;
  void solve(std::span<Pack> x) const;

 private:
  void factor_supernode(Index number, std::span<const double> least_pivots, bool share_rows);

  std::shared_ptr<const SymbolicFactor> symbolic_;
  std::vector<double> panels_;
  /// D, and each pivot as it was met, in the order of elimination.
  std::vector<double> pivots_;
  std::vector<double> met_;
};

}  // namespace corbel::detail
