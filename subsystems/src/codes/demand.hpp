#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace corbel::subsystems::detail {

/// What one member must carry in one load case. Pairs are about its strong axis, then its weak.
struct Demand {
  struct Station {
    /// From end a.
    double x = 0;
    /// Positive in compression.
    double thrust = 0;
    /// The shear that goes with each moment.
    std::array<double, 2> shear{};
    std::array<double, 2> moment{};
  };
  /// The part between two lateral braces.
  struct Segment {
    static constexpr std::size_t steps = 20;

    std::array<Station, steps + 1> stations{};
    /// The greatest size of each moment.
    std::array<double, 2> peak{};

    [[nodiscard]] double moment_at_quarter(std::size_t quarter, std::size_t axis) const {
      return stations[quarter * steps / 4].moment[axis];
    }
  };

  double length = 0;
  double unbraced_length = 0;
  /// K, and the length that it multiplies.
  std::array<double, 2> length_factor{1, 1};
  std::array<double, 2> system_length{};
  /// Whether the member buckles by swaying; and if so, G at each end, from which K follows.
  std::array<bool, 2> sways{};
  std::array<std::array<double, 2>, 2> restraint_ratios{};

  /// The greatest sizes along the member.
  double compression = 0;
  double tension = 0;
  double torque = 0;
  std::array<double, 2> shear{};
  /// None in a truss.
  std::vector<Segment> segments{};

  /// Sets the segments' peaks, and all the greatest sizes but the torque, from the stations.
  void find_peaks();
  [[nodiscard]] bool bends(std::size_t axis) const;
  /// At end a, the middle and end b.
  [[nodiscard]] std::array<double, 3> moments_of_member(std::size_t axis) const;
};

}  // namespace corbel::subsystems::detail
