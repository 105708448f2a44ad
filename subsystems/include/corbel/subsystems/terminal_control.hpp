#pragma once

#include <limits>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel::subsystems {

/// Linear-quadratic terminal control with a free initial state:
///
///     minimize ½ x(T)ᵀQ x(T) + cᵀx(T),  with H x(T) = g,
///     dx/dt = A x + b u,  |u(t)| <= 1,
///     x(0) = z,  with G z = gamma and lower <= z <= upper.
///
/// Matrices are lists of rows. Q, c, H and G may be left empty. Q is positive semidefinite.
struct TerminalControl {
  using Vector = std::vector<double>;
  using Matrix = std::vector<Vector>;

  Matrix A{};
  Vector b{};
  double duration = 1;

  Matrix Q{};
  Vector c{};
  Matrix H{};
  Vector g{};

  Matrix G{};
  Vector gamma{};
  /// Finite. Equal bounds fix the initial state.
  Vector lower{};
  Vector upper{};
};

struct OptimalControl {
  /// From the end of the arc before, or from 0, the control is `value`.
  struct Arc {
    double end = 0;
    double value = 0;
  };

  /// `optimal`, `infeasible` or `stalled`.
  Status status = Status::stalled;
  double cost = std::numeric_limits<double>::quiet_NaN();
  /// β: no admissible control, of any shape, costs less by more than this.
  double suboptimality = std::numeric_limits<double>::infinity();
  std::vector<double> initial_state{};
  std::vector<double> final_state{};
  std::vector<Arc> control{};
  /// y in the Lagrangian, cost + yᵀ(H x(T) - g).
  std::vector<double> multipliers{};
};

/// Finds the best control, or with `epsilon` stops at the first whose β is no more than that.
/// Throws InputError if the sizes do not fit together or Q is not convex.
OptimalControl solve(const TerminalControl& problem, double epsilon = 0);

/// Gives `subsystem` the output `cost`, and returns it: the optimum of `problem` for a plant that
/// depends on the design. `A` (a list, row after row) and `b` take the place of the problem's own.
Expression terminal_control(Subsystem subsystem, const TerminalControl& problem,
                            const Expression& A, const Expression& b,
                            const Location& where = Location::here());

}  // namespace corbel::subsystems
