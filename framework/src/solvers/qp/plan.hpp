#pragma once

#include <span>
#include <vector>

#include "solvers/algebra/ratio_test.hpp"
#include "solvers/qp/support.hpp"

namespace corbel::detail {

/// A point x that meets the rows, with its support and its estimates E (the reduced gradient).
struct Plan {
  /// Moves the variables outside J_B into their bounds, and solves for the rest, which may then
  /// lie outside theirs.
  Plan(const StandardForm& program, std::vector<double> point, const QuadraticSupport& sets);

  /// Computes E and `negligible` from x, free of the drift that steps leave.
  void estimate();
  /// How far x_j may move the way that E_j says is downhill.
  [[nodiscard]] double room_downhill(Index j) const;
  /// β = Σ |E_j| room_downhill(j), over the estimates that are not negligible (2.2.28).
  [[nodiscard]] double suboptimality() const;

  /// Newton steps on J_S alone, until E(J_S) = 0. Variables that meet a bound leave the support.
  void agree();

  /// The first variable of the support to meet a bound along `direction`.
  RatioTest::Block first_bound(std::span<const double> direction);
  /// Takes j out of the support, if that needs no variable from outside it. Otherwise j is in J_B,
  /// and `rates` is left as its dependence.
  bool release(Index j, std::vector<double>& rates);

  const StandardForm& form;
  Support support;
  std::vector<double> x;
  std::vector<double> estimates;
  /// The size below which each estimate counts as 0, and that of the largest term in any.
  std::vector<double> negligible;
  double largest_term = 0;
  /// Widens `negligible`, for a program whose rounding errors exceed it.
  double leniency = 1;
  RatioTest ratio_test;
};

}  // namespace corbel::detail
