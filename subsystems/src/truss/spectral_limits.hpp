#pragma once

#include <optional>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "truss/state.hpp"

namespace corbel::subsystems::detail {

/// Limits on frequencies and on buckling factors.
///
/// A lower limit on a mode holds for every higher one, so a few of those are limited too, and modes
/// may cross.
struct SpectralLimits {
  const std::vector<FrequencyLimit>& frequencies;
  const std::optional<Expression>& buckling;

  /// Throws InputError for a limit that makes no sense.
  [[nodiscard]] WantedModes wanted(const Structure& structure, bool lumped_mass) const;
  /// Declares the outputs `frequencies` and `buckling_factors`, and the constraints.
  void declare(Subsystem& subsystem, const Structure& structure, const StructureState& state) const;
};

}  // namespace corbel::subsystems::detail
