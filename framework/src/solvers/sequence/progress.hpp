#pragma once

#include <limits>

#include "corbel/options.hpp"

namespace corbel::detail {

/// Tells when a sequence of iterations has stopped getting anywhere.
class Progress {
 public:
  /// `objective_scale` is a large change of the objective. A `relaxed` step left a row violated.
  void record(const Iteration& iteration, double objective_scale, bool relaxed);
  /// The iterations since the objective, the violation or the residual last fell to a new low.
  [[nodiscard]] int idle() const { return idle_; }

 private:
  static constexpr double none = std::numeric_limits<double>::infinity();

  double objective_ = none;
  double violation_ = none;
  double residual_ = none;
  int idle_ = 0;
};

}  // namespace corbel::detail
