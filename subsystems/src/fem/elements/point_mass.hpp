#pragma once

#include "fem/elements/kernel.hpp"

namespace corbel::subsystems::fem {

/// A mass at a node, which vibrates in every translation and has no weight.
struct PointMass {
  static constexpr ElementShape shape{
      .nodes = 1, .node_freedoms = 3, .properties = 1, .linear = true};

  template <class T>
  MotionMatrix<PointMass, T> mass(const Arguments<PointMass, T>& at, MassKind /*kind*/) const {
    MotionMatrix<PointMass, T> matrix;
    matrix(0, 0) = matrix(1, 1) = matrix(2, 2) = at.properties[0];
    return matrix;
  }
};

}  // namespace corbel::subsystems::fem
