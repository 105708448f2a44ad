#pragma once

#include <array>
#include <span>

#include "numerics/index.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::Index;
/// In the basic frame.
using Triple = std::array<double, 3>;

/// The values of an analysis's inputs. Left empty, it stands for the nominal ones.
using Inputs = std::span<const double>;

/// A coordinate, a property or the size of a load: a constant, or an entry of the inputs.
struct Quantity {
  /// The constant. For an input, a nominal value, at which the mesh is searched for mechanisms.
  double value = 0;
  Index input = -1;

  [[nodiscard]] bool varies() const { return input >= 0; }
  [[nodiscard]] double at(Inputs inputs) const {
    return varies() && !inputs.empty() ? inputs[input] : value;
  }
};

}  // namespace corbel::subsystems::fem
