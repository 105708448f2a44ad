#pragma once

#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "corbel/options.hpp"
#include "solvers/sequence/completion.hpp"

namespace corbel::detail {

/// Makes the sequence converge when the subproblem holds only a part of the Jacobian.
///
/// Two rows can then look parallel, so that their multipliers flip between all and nothing; they
/// are held near their last values instead, the more firmly the more a row errs. Forces shift
/// slowly and steadily, so a variable that keeps its direction gets momentum, and each row's last
/// error is extrapolated. The errors fade only as fast as the steps, so at the end the rows get
/// margins, within the tolerance, that make the point feasible.
class Steadying {
 public:
  /// `linearization` is that of the problem that `completion` poses.
  Steadying(const Layout& whole, const Completion& completion, Linearization& linearization,
            double tolerance);

  /// Adjusts a fresh subproblem. `start` holds the last multipliers.
  void adjust(const Step& start);
  /// For a solver that ignores softness: moves its multipliers part of the way back to the last.
  void hold_back(std::span<const double> last, std::span<double> proposed) const;
  /// Learns from a step, and from the residual at its end. With `stuck`, only feasibility is left
  /// to gain.
  void observe(const Step& step, const Point& from, const Point& to, double residual, bool stuck);

 private:
  void adjust_objective(const Step& start);
  void adjust_rows(const Step& start);
  void observe_residual(double residual, bool stuck);
  void observe_errors(const Step& step, const Point& from, const Point& to);
  void widen_margins(const Point& point);
  [[nodiscard]] bool is_steady() const;
  [[nodiscard]] bool has_sparse_part(Index row) const { return !whole_.pattern.row(row).empty(); }

  const Layout& whole_;
  const Completion& completion_;
  Linearization& linearization_;
  double tolerance_;

  double residual_ = 1;
  double residual_to_beat_ = 1;
  int fruitless_ = 0;
  /// 1 at first, and halved whenever the residual stops falling.
  double boldness_ = 1;
  /// Whether the residual is small enough, so that only feasibility is missing.
  bool finishing_ = false;

  /// Those of the subproblem's Lagrangian.
  std::vector<double> curvatures_;
  std::vector<double> last_step_;
  /// The last step of each variable whose last two went the same way, or else 0.
  std::vector<double> drift_;

  /// These are for each row of the whole, in its own units.
  std::vector<double> errors_;
  /// A running mean of error² / Σ curvature · step², which shows how much the gradient lacks.
  std::vector<double> noise_;
  std::vector<double> margins_;
};

}  // namespace corbel::detail
