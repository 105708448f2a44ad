#pragma once

#include <optional>
#include <span>
#include <vector>

#include "numerics/gmres.hpp"
#include "solvers/newton/frozen_system.hpp"
#include "solvers/newton/reduced_space.hpp"

namespace corbel::detail::newton {

/// Newton's equations for a step dξ and a change dz of the multipliers:
///
///     (H + diagonal + δ metric) dξ + Jᵀ dz = −dual,     J dξ − softness dz = −primal.
struct KktEquations {
  const Derivatives& derivatives;
  Vector diagonal{};
  Vector metric{};
  Vector dual{};
  Vector softness{};
  Vector primal{};
  /// The norm of the residual that may be left.
  double accuracy = 0;
};

struct KktStep {
  Vector variables{};
  Vector multipliers{};
  /// J dξ.
  Vector rows{};
  int krylov_steps = 0;
};

/// Solves those equations, with δ just large enough for a step towards a minimum.
///
/// H and J are the reduced Hessian and Jacobian, which are dense if the model has an analysis.
/// They are then applied as products, each of two solves with the analysis's own factorization, in
/// GMRES, and the system with frozen forces is the preconditioner: Biros and Ghattas's
/// Lagrange-Newton-Krylov-Schur method. Negative curvature is then found in the Krylov subspace.
/// Without an analysis the preconditioner is exact, and its inertia decides, as in Ipopt.
class KktSolver {
 public:
  /// Raises `regularization`, which is δ, as far as needed. False if no δ gives a step.
  bool solve(const KktEquations& equations, double& regularization, KktStep& step);

 private:
  void classify_rows(const KktEquations& equations);
  Vector right_side(const KktEquations& equations);
  bool factorize(const KktEquations& equations, double& regularization);
  void apply(std::span<const double> x, std::span<double> result);
  [[nodiscard]] double least_curvature(std::span<const double> metric) const;
  void recover(const KktEquations& equations, std::span<const double> solution, KktStep& step);

  const Derivatives* derivatives_ = nullptr;
  KktTerms terms_;
  /// Rows whose weight is too slight to enter the matrix.
  std::vector<Index> slight_;
  Vector shift_;
  FrozenSystem frozen_;
  Gmres gmres_;

  /// The kept rows, and then the eliminated ones.
  SparseRows rows_;
  std::optional<ReducedSpace> space_;

  /// A direction of the Krylov subspace, for the test of curvature.
  struct Direction {
    /// dξ and J dξ of the kept rows, and what the condensed matrix makes of those.
    Vector step{};
    Vector response{};
  };
  std::vector<Direction> directions_;
};

}  // namespace corbel::detail::newton
