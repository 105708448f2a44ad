#include "codes/demand.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::subsystems::detail {

void Demand::find_peaks() {
  compression = tension = 0;
  shear = {};
  for (Segment& segment : segments) {
    segment.peak = {};
    for (const Station& station : segment.stations) {
      compression = std::max(compression, station.thrust);
      tension = std::max(tension, -station.thrust);
      for (std::size_t axis = 0; axis < 2; ++axis) {
        shear[axis] = std::max(shear[axis], std::abs(station.shear[axis]));
        segment.peak[axis] = std::max(segment.peak[axis], std::abs(station.moment[axis]));
      }
    }
  }
}

bool Demand::bends(std::size_t axis) const {
  return std::ranges::any_of(segments, [=](const Segment& one) { return one.peak[axis] > 0; });
}

std::array<double, 3> Demand::moments_of_member(std::size_t axis) const {
  const std::size_t count = segments.size();
  return {segments.front().moment_at_quarter(0, axis),
          segments[count / 2].moment_at_quarter(2 * (count % 2), axis),
          segments.back().moment_at_quarter(4, axis)};
}

}  // namespace corbel::subsystems::detail
