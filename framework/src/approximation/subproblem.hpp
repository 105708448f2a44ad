#pragma once

#include <cmath>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "problem/problem.hpp"

namespace corbel::detail {

/// ψ(t) = t² / (1 + β t): the one convex shape in a subproblem. With β = 1 and t = x/x₀ − 1,
/// −t + ψ(t) is x₀/x − 1, the reciprocal term of convex linearization. With β = 0 it is a parabola.
struct ConlinTerm {
  double value;
  double slope;
  double curvature;

  ConlinTerm(double t, double beta) {
    const double inverse = 1 / (1 + beta * t);
    value = t * t * inverse;
    slope = t * inverse * (1 + inverse);
    curvature = 2 * inverse * inverse * inverse;
  }
};

/// A Newton step keeps this part of the distance to ψ's pole. Nearer, its model of ψ is poor.
constexpr double least_kept_from_pole = 0.4;

/// The t in [lower, upper] that minimizes a t + c ψ(t), for c >= 0: a clipped square root.
/// It has no branch, so that it runs in vector registers.
inline double minimizer(double a, double c, double beta, double lower, double upper) {
  // a + c ψ'(t) = 0 gives 1 + β t = √(c/(c + β a)), written so that β may be 0. Where there is no
  // such root, the quotient is infinite and of the right sign.
  const double pole = c + beta * a;
  const double rest = pole > 0 ? pole : 0;
  const double t = -a / (rest + std::sqrt(c * rest) + 1e-300);
  const double above = t > lower ? t : lower;
  return above < upper ? above : upper;
}

/// A separable convex problem in the step t, scaled so that its coefficients are of order 1:
///
///   minimize    Σ (a t + c ψ(t)) + Σ d (z + z²)
///   subject to  constant + Σ (a t + c ψ(t)) <= z   for each row,   lower <= t <= upper,
///
/// with every c >= 0. An equality has c = 0, and |row| <= z. The elastic z >= 0 keep it feasible.
struct Subproblem {
  struct Terms {
    std::vector<double> slopes{};      ///< a
    std::vector<double> curvatures{};  ///< c
  };

  /// Finite, with lower < upper, and 1 + β t > 0 between them. β is −1, 0 or 1.
  std::vector<double> lower{};
  std::vector<double> upper{};
  std::vector<double> beta{};
  /// One term for each variable, with c > 0.
  Terms objective{};

  Pattern pattern{};
  /// One term for each entry of the pattern.
  Terms terms{};
  std::vector<double> constants{};
  std::vector<RowKind> kinds{};
  double elastic_cost = 1e3;  ///< d

  [[nodiscard]] Index variables() const { return static_cast<Index>(lower.size()); }
  [[nodiscard]] Index rows() const { return pattern.rows(); }

  [[nodiscard]] double objective_at(std::span<const double> t) const;
  [[nodiscard]] double row_at(Index row, std::span<const double> t) const;
  /// The objective's terms plus each row's times its multiplier: one term for each variable.
  [[nodiscard]] Terms lagrangian(std::span<const double> multipliers) const;

  /// Drops all rows but the first `count`.
  void keep_rows(Index count);
  /// A new row is its terms, then its end.
  void add_term(Index variable, double slope, double curvature);
  void end_row(double constant, RowKind kind);
  /// Appends a row of `other`, with its columns as they are.
  void copy_row(const Subproblem& other, Index row);
};

/// Below this error of an answer, a lack of progress is put down to rounding.
constexpr double rounding_level = 1e-8;

/// The solvers of a subproblem, as the history names them.
constexpr std::string_view dual_name = "dual";
constexpr std::string_view interior_point_name = "interior-point";
constexpr std::string_view ks_name = "ks";

/// A subproblem's answer. A solver takes the multipliers that it finds here as its warm start.
struct Step {
  std::vector<double> t{};
  std::vector<double> multipliers{};
  /// Whether some row needed its elastic variable.
  bool relaxed = false;
  /// False if the solver gave up short of the accuracy. The step is then its last sound one.
  bool converged = true;
  /// The Newton steps or cycles that it took.
  int effort = 0;
  std::string_view solver{};
};

/// Solves a subproblem until its error is within `accuracy`.
using SubproblemSolver = std::function<void(const Subproblem&, double accuracy, Step&)>;

}  // namespace corbel::detail
