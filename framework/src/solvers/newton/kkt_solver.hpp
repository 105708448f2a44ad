#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "numerics/gmres.hpp"
#include "solvers/newton/condensed_system.hpp"
#include "solvers/newton/krylov_curvature.hpp"
#include "solvers/newton/reduced_space.hpp"
#include "solvers/newton/regularization.hpp"

namespace corbel::detail::newton {

/// Newton's equations for a step dξ and a change dz of the multipliers:
///
///     (H + diagonal + δ metric) dξ + Jᵀ dz = −dual,     J dξ − dual_diagonal dz = −primal.
struct KktEquations {
  const Derivatives& derivatives;
  Vector diagonal{};
  Vector metric{};
  Vector dual{};
  /// The rows of the lifted Jacobian that take part. The next two lists are by all its rows.
  std::vector<Index> rows{};
  Vector dual_diagonal{};
  Vector primal{};
  /// The norm of the residual that may be left.
  double accuracy = 0;
  /// Joins the diagonal, where the steps are inexact.
  double damping = 0;
  /// How far a variable may move, where the steps are inexact.
  double radius = HUGE_VAL;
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
/// Lagrange-Newton-Krylov-Schur method. Negative curvature is then found in the Krylov subspace,
/// and δ is raised for the variables that have it, or that leave the trust region. Those steps grow
/// in number as μ falls. Once they cost more than a factorization of the full space, that is the
/// preconditioner. It is exact, as it is without an analysis, and its inertia decides, as in Ipopt.
class KktSolver {
 public:
  /// False if no δ gives a step.
  bool solve(const KktEquations& equations, KktStep& step);
  /// Adds to that step a rough solution of the same matrix with another right side.
  void add_correction(const KktEquations& equations, KktStep& step);
  /// Lowers δ after a step that went well, and raises it after any other.
  void adapt_regularization(bool went_well) { regularization_.end_step(went_well); }

 private:
  [[nodiscard]] bool is_inexact() const {
    return derivatives_->lifted.state != nullptr && !uses_full_space_;
  }
  bool find_step(const KktEquations& equations, KktStep& step);
  void classify_rows(const KktEquations& equations);
  Vector right_side(const KktEquations& equations);
  bool factorize(const KktEquations& equations);
  void apply(std::span<const double> x, std::span<double> result);
  KrylovCurvature::Finding iterate(const KktEquations& equations, std::span<const double> side,
                                   std::span<double> solution, int& steps);
  int run_gmres(std::span<const double> side, double accuracy, int most_steps,
                std::span<double> solution, const std::function<bool(int steps)>& gives_up = {});
  void add_to_step(const KktEquations& equations, std::span<const double> solution, KktStep& step);

  const Derivatives* derivatives_ = nullptr;
  bool uses_full_space_ = false;
  bool may_use_full_space_ = true;
  /// What the last step took in products, or in work that costs as much.
  double products_ = 0;
  KktTerms terms_;
  /// Rows whose weight is too slight to enter the matrix.
  std::vector<Index> slight_;
  Regularization regularization_;
  /// What the matrix was last factored with.
  Vector shift_;
  CondensedSystem condensed_;
  Gmres gmres_;

  /// The kept rows, and then the eliminated ones.
  SparseRows rows_;
  std::optional<ReducedSpace> space_;

  KrylovCurvature curvature_;
};

}  // namespace corbel::detail::newton
