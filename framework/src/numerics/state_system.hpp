#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "numerics/sparse_rows.hpp"

namespace corbel::detail {

/// The sparse derivatives of analyses along their directions and, past those, by their states u.
struct StateEquations {
  /// Where the next analysis puts its outputs, and the column of the first state of all.
  Index first_output = 0;
  Index first_state = 0;
  Index states = 0;
  /// Of y; of R, with a row for each state; and both triangles of the Hessian of wᵀy − λᵀR.
  std::vector<Triplet> outputs{};
  std::vector<Triplet> residuals{};
  std::vector<Triplet> curvature{};
};

/// An analysis whose outputs y = Y(u, p) depend on its inputs p through a state u that solves
/// R(u, p) = 0, such as K(p) u = f(p). Its Jacobian J = dy/dp is dense, so it is offered as
/// products, each of which costs solves with the factorization that the analysis has made anyway.
///
/// Calls on one instance never overlap, and every derivative is taken at the inputs of the latest
/// `solve`. A function overwrites its result. One that throws std::exception says "no value here".
///
/// The optimizers take J = 0 as their cheap approximation, so the outputs should be quantities that
/// vary little with the design: forces and moments, not stresses.
class StateSystem {
 public:
  using Vector = std::span<const double>;
  using Result = std::span<double>;

  /// Outputs that are the falling eigenvalues of one symmetric problem. Further outputs follow
  /// them, whose values are 0: the entries off the diagonal of that problem in today's modes.
  /// Their derivatives tell how neighbouring modes couple. A weight on a coupling takes that
  /// pair out of the eigenvalues' second derivatives, where it would grow as their gap closes.
  struct Spectrum {
    /// Each mode has couplings with this many that follow it.
    static constexpr Index band = 7;

    Index first = 0;
    std::vector<double> values{};

    static constexpr Index outputs(Index modes) { return modes * (1 + band); }
    /// Whether modes a < b are close enough to be given a coupling.
    [[nodiscard]] bool couples(Index a, Index b) const {
      return b - a <= band && values[b] > 0.5 * values[a];
    }
    [[nodiscard]] Index coupling(Index a, Index b) const {
      return first + static_cast<Index>(values.size()) + band * a + (b - a - 1);
    }
  };

  virtual ~StateSystem() = default;

  virtual void solve(Vector inputs, Result outputs) = 0;

  /// J dp: the direct method.
  virtual void tangent(Vector input_change, Result output_change) = 0;
  /// Jᵀ w: the adjoint method.
  virtual void adjoint(Vector output_weights, Result input_gradient) = 0;

  /// W J Dᵀ, row by row: entry (r, k) is row r of `weights`, over the outputs, times J times row k
  /// of `directions`, over the inputs. It takes block solves, direct or adjoint, whichever are
  /// fewer. This is how the retained limits of a large model get their exact gradients.
  virtual void project(const SparseRows& weights, const SparseRows& directions, Result result) = 0;

  /// Prepares Newton's products. It fixes the weights w of the function wᵀy, and the directions D
  /// in which the inputs move, by dp = Dᵀ dξ. A panel has far fewer sizes than stiffnesses, so the
  /// products along D are the cheaper. Where they iterate, they stop at an error of `accuracy`.
  virtual void weigh(Vector output_weights, const SparseRows& directions, double accuracy) = 0;
  /// J Dᵀ dξ.
  virtual void directed_tangent(Vector change, Result output_change) = 0;
  /// Adds D (∇²(wᵀy) Dᵀ dξ + Jᵀ dw) to `gradient`. dξ is that of the latest
  /// `directed_tangent`, whose state is used again, or is empty for 0.
  /// A part of ∇²(wᵀy) that is left out must be symmetric; it slows Newton's method, and no more.
  virtual void add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) = 0;

  /// How many products cost as much as factoring the states and their adjoints together. It is
  /// infinite where `append_equations` cannot tell the whole analysis.
  [[nodiscard]] virtual double full_space_cost() const = 0;
  /// After `weigh`.
  virtual void append_equations(StateEquations& equations) = 0;

  [[nodiscard]] virtual std::vector<Spectrum> spectra() const = 0;
};

/// Makes one instance for each solve. It may be called from several threads at once.
using StateSystemFactory = std::function<std::unique_ptr<StateSystem>()>;

}  // namespace corbel::detail
