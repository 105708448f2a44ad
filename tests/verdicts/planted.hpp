#pragma once

#include "corbel/model.hpp"

namespace corbel::testing {

/// A random convex model around a point that is given multipliers, and so is its optimum.
struct Planted {
  enum class Start { anywhere, zero, on_bounds };
  struct Recipe {
    Start start = Start::anywhere;
    /// Units spread over this many powers of ten to either side.
    double decades = 0;
    /// Active rows that repeat each other, or have no multiplier.
    bool degenerate = false;
    /// If not 0, a further row asks for an objective this part below the optimum.
    double shortfall = 0;
  };

  Planted(const Recipe& recipe, unsigned seed);

  Model model;
  double optimum = 0;
};

}  // namespace corbel::testing
