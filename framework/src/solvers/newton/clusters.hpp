#pragma once

#include <span>
#include <vector>

#include "problem/second_order.hpp"

namespace corbel::detail::newton {

/// Rows that put one limit on eigenvalues that are close together.
///
/// Where eigenvalues meet, each has no derivative. Together the rows say that a symmetric matrix,
/// with the rows on its diagonal and the modes' couplings off it, has no positive eigenvalue; and
/// that matrix is smooth. Its multiplier is a positive semidefinite matrix (Overton, 1988).
struct Cluster {
  std::vector<Index> rows{};
  /// The row of the lifted Jacobian that has entry (1, 0). Entries (2, 0), (2, 1), ... follow.
  Index first_coupling = 0;
  /// Whether the rows fall with their modes' numbers.
  bool is_upper_limit = true;

  [[nodiscard]] Index size() const { return static_cast<Index>(rows.size()); }
  /// The row of the lifted Jacobian for an entry with a >= b.
  [[nodiscard]] Index entry(Index a, Index b) const {
    return a == b ? rows[a] : first_coupling + a * (a - 1) / 2 + b;
  }
};

/// Finds them among the scaled rows, and appends their couplings to the Jacobian.
std::vector<Cluster> find_clusters(std::span<const double> rows, std::span<const RowKind> kinds,
                                   LiftedDerivatives& lifted);

}  // namespace corbel::detail::newton
