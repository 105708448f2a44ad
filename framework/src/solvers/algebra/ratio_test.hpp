#pragma once

#include <algorithm>
#include <vector>

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail {

/// Finds which of several shrinking gaps ends a step, by Harris's rule: each gap may overshoot a
/// little, and of those that close by then the fastest is taken, because it is the safest pivot.
class RatioTest {
 public:
  struct Block {
    /// -1 if nothing blocks.
    Index variable = -1;
    double step = unlimited;
    /// The longest step that overshoots no gap by more than it may.
    double limit = unlimited;
  };

  /// An infinite gap never blocks.
  void add(Index variable, double gap, double overshoot, double speed) {
    gap = std::max(gap, 0.0);
    if (gap < unlimited && gap <= limit_ * speed) {
      limit_ = std::min(limit_, (gap + overshoot) / speed);
      gaps_.push_back({variable, gap / speed, speed});
    }
  }

  /// Decides, and starts afresh.
  Block finish() {
    Block block{.limit = limit_};
    double fastest = 0;
    for (const Gap& gap : gaps_) {
      if (gap.step <= limit_ && gap.speed > fastest) {
        fastest = gap.speed;
        block = {gap.variable, gap.step, limit_};
      }
    }
    gaps_.clear();
    limit_ = unlimited;
    return block;
  }

 private:
  struct Gap {
    Index variable;
    double step;
    double speed;
  };

  std::vector<Gap> gaps_;
  double limit_ = unlimited;
};

}  // namespace corbel::detail
