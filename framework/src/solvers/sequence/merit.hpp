#pragma once

#include "approximation/linearization.hpp"

namespace corbel::detail {

/// The safeguard: judges a step by the objective plus a penalty on the violations.
///
/// A step must realize a part of the fall that the subproblem promised. It may fall short by half
/// of what the latest steps gained, so that a good step along curved constraints is not refused,
/// while a sequence that gains nothing soon has no credit left.
class Merit {
 public:
  /// `accuracy` is that to which the subproblem was solved.
  bool accepts(const Linearization& linearization, const Step& step, double accuracy,
               const Point& here, const Point& trial);

 private:
  double credit_ = 0;
};

}  // namespace corbel::detail
