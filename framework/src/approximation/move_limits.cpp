#include "approximation/move_limits.hpp"

#include <algorithm>
#include <cmath>

#include "problem/knob.hpp"

namespace corbel::detail {

MoveLimits::MoveLimits(Index variables, double widest)
    : widest_(widest), reach_(variables, std::min(widest, KNOB(r0, 9))), last_(variables) {}

void MoveLimits::after_accepted(std::span<const double> t) {
  for (std::size_t i = 0; i < t.size(); ++i) {
    const bool swings = t[i] * last_[i] < 0 && std::abs(t[i]) > KNOB(sw, 0.6) * std::abs(last_[i]);
    damping.resize(t.size());
    damping[i] = swings
                     ? std::min(std::max(KNOB(dg, 2) * damping[i], KNOB(d0, 0.2)), KNOB(dmax, 20))
                     : KNOB(dd, 0.7) * damping[i];
    reach_[i] = swings && KNOB(hard, 0) > 0
                    ? std::max(KNOB(sk, 0.6) * std::min(std::abs(t[i]), reach_[i]),
                               KNOB(sf, 0.2) * reach_[i])
                    : std::min(KNOB(grow, 2) * reach_[i], widest_);
    reach_[i] = std::max(reach_[i], 1e-9);
    last_[i] = t[i];
  }
}

void MoveLimits::after_rejected(std::span<const double> t, double part) {
  const double most = part * length_of(t);
  for (double& reach : reach_) {
    reach = std::min(reach, most);
  }
}

double length_of(std::span<const double> t) {
  double length = 0;
  for (const double entry : t) {
    length = std::max(length, std::abs(entry));
  }
  return length;
}

}  // namespace corbel::detail
