#pragma once

#include <optional>

#include "problem/run.hpp"
#include "solvers/reduced_gradient/partition.hpp"

namespace corbel::detail::reduced {

/// A smooth function of the variables and slacks, which may have no value in places.
class Objective {
 public:
  virtual ~Objective() = default;
  virtual std::optional<double> value(View z) = 0;
  /// At the point of the latest `value`.
  virtual std::optional<Vector> gradient() = 0;
};

/// Where a descent ended.
struct Descent {
  double value = 0;
  Vector gradient{};
  int steps = 0;
  /// Whether it met the edge of its region.
  bool at_edge = false;
};

/// The paper's algorithm for linear constraints, steps 2 to 13. It lowers the objective from the
/// partition's point within `region`, until the reduced gradient has shrunk a hundredfold or the
/// path keeps meeting the region's edge. Gives nothing if the objective has no value at the start.
std::optional<Descent> descend(Partition& partition, Objective& objective, const Box& region,
                               const Run& run);

}  // namespace corbel::detail::reduced
