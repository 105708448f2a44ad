#pragma once

#include <cmath>
#include <vector>

#include "fem/analysis/eigenproblem.hpp"

namespace corbel::subsystems::fem {

/// The lowest `count` eigenvalues from `lowest` to `highest`: ω², or buckling factors.
struct ModeRange {
  Index count = 1;
  double lowest = 0;
  double highest = HUGE_VAL;
};

struct FoundMode {
  double eigenvalue = 0;
  /// By freedom.
  std::vector<double> shape{};
};

/// The modes of a range, rising, for a spectrum whose own count is not read. A structure that
/// floats has its rigid modes first, and no derivatives. Throws std::domain_error.
std::vector<FoundMode> find_modes(const Statics& statics, std::span<const double> static_outputs,
                                  const Spectrum& spectrum, ModeRange range);

}  // namespace corbel::subsystems::fem
