#pragma once

#include <span>
#include <vector>

#include "elements/supernodes.hpp"

namespace corbel::subsystems::detail {

/// L Lᵀ of a sparse positive definite matrix, on dense panels. Eigen's own works entry by entry,
/// which is several times slower, and CHOLMOD's supernodal one is under the GPL.
class Cholesky {
 public:
  explicit Cholesky(const Supernodes& structure);

  /// Of `lower` + shift I, for the pattern that was analysed. False if that is not definite.
  [[nodiscard]] bool factorize(const Eigen::SparseMatrix<double>& lower, double shift);
  /// Replaces the right-hand side by the solution.
  void solve(std::span<double> x) const;

 private:
  const Supernodes& structure_;
  /// With the inverses of L's diagonal in its place.
  std::vector<double> panels_;
};

}  // namespace corbel::subsystems::detail
