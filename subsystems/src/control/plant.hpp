#pragma once

#include <Eigen/Core>
#include <vector>

#include "corbel/subsystems/terminal_control.hpp"

namespace corbel::subsystems::detail {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Arcs = std::vector<OptimalControl::Arc>;

/// Relative to the duration. A shorter arc is taken for rounding error.
inline constexpr double shortest_arc = 1e-9;

/// A pair v = (z, u), with the potentials of H x(T) = g and of G z = gamma.
struct Command {
  VectorXd start{};
  Arcs arcs{};
  VectorXd terminal_potentials{};
  VectorXd initial_potentials{};
};

/// A checked TerminalControl, and what follows from it by Cauchy's formula:
/// x(T) = F z + ∫ q(t) u(t) dt, with F = exp(AT) and q(t) = exp(A(T - t)) b.
class Plant {
 public:
  /// Throws InputError.
  explicit Plant(const TerminalControl& problem);

  [[nodiscard]] Eigen::Index size() const { return b.size(); }
  [[nodiscard]] VectorXd response(double t) const;
  /// ∫ q from t to T.
  [[nodiscard]] VectorXd response_after(double t) const;
  /// ∫ q over each arc, as columns.
  [[nodiscard]] MatrixXd responses(const Arcs& arcs) const;
  [[nodiscard]] VectorXd final_state(const Command& command) const;
  [[nodiscard]] double cost(const VectorXd& end) const { return end.dot(Q * end / 2 + c); }
  /// The Lagrangian's gradient by the final state.
  [[nodiscard]] VectorXd costate(const Command& command) const;

  /// The times, in order, at which the co-control, costate · q(t), changes sign.
  [[nodiscard]] std::vector<double> switching_times(const VectorXd& costate) const;
  /// d(cost)/d[A b] at an optimum.
  [[nodiscard]] MatrixXd sensitivity(const Command& command) const;

  MatrixXd A, Q, H, G, F;
  VectorXd b, c, g, gamma, lower, upper;
  double duration;

 private:
  /// [A b; 0 0], whose exponential holds both exp(At) and its integral times b.
  MatrixXd extended_;
  /// q at equal steps from 0 to T, close enough to show every turn of a co-control.
  MatrixXd samples_;
};

}  // namespace corbel::subsystems::detail
