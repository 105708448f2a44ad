#pragma once

#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "corbel/options.hpp"

namespace corbel::detail {

/// Makes the sequence converge when the subproblem holds only a part of the Jacobian.
///
/// Two rows can then look parallel, so that their multipliers flip between all and nothing; they
/// are held near their last values instead. Forces shift slowly and steadily, so each row's last
/// error is extrapolated. The errors fade only as fast as the steps, so at the end the rows get
/// margins, within the tolerance, that make the point feasible.
class Steadying {
 public:
  Steadying(const Layout& layout, double tolerance, Method method);

  /// Adjusts a fresh subproblem. `start` holds the last multipliers.
  void adjust(Linearization& linearization, const Step& start) const;
  /// Moves the proposed multipliers part of the way back to the last ones.
  void hold_back(std::span<const double> last, std::span<double> proposed) const;
  /// Learns from a step, and from the residual at its end. With `stuck`, only feasibility is left
  /// to gain.
  void observe(const Linearization& linearization, const Step& step, const Point& from,
               const Point& to, double residual, bool stuck);

 private:
  const Layout& layout_;
  double tolerance_;
  /// The least part of a change of multipliers that is taken. KS needs less, as its children ignore
  /// softness.
  double least_part_;
  double residual_ = 1;
  bool finishing_ = false;
  /// In the rows' own units.
  std::vector<double> errors_;
  std::vector<double> margins_;
};

}  // namespace corbel::detail
