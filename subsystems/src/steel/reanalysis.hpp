#pragma once

#include <span>
#include <vector>

#include "steel/retained_limits.hpp"

namespace corbel::subsystems::detail {

/// One group with another section, in one situation.
struct Swap {
  std::size_t group = 0;
  Option option = 0;
  std::size_t situation = 0;
  /// Whether one of the group's members, or a retained limit, is then certain to fail.
  bool fails = false;
};

/// Reanalyses each swap from the structure's latest check, by conjugate gradients with that
/// design's factor as the preconditioner. That is Kirsch's method of combined approximations, run
/// to convergence. In second order the geometric stiffness stays, so a failure needs a wider
/// margin.
void reanalyze(const CheckedStructure& structure, const std::vector<RetainedLimit>& limits,
               std::span<Swap> swaps);

}  // namespace corbel::subsystems::detail
