#include "approximation/move_limits.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail {

MoveLimits::MoveLimits(Index variables, double widest)
    : widest_(widest), reach_(widest), damping_(zeros(variables)), last_(zeros(variables)) {}

void MoveLimits::after_accepted(std::span<const double> t) {
  reach_ = std::min(2 * reach_, widest_);
  for_each_index(t.size(), [&](Index i) {
    const bool swings = t[i] * last_[i] < 0 && std::abs(t[i]) > 0.6 * std::abs(last_[i]);
    damping_[i] = swings ? std::clamp(2 * damping_[i], 0.2, 20.0) : 0.7 * damping_[i];
    last_[i] = t[i];
  });
}

void MoveLimits::after_rejected(double length) { reach_ = 0.4 * std::min(reach_, length); }

}  // namespace corbel::detail
