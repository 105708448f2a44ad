#pragma once

#include <vector>

#include "problem/optimality.hpp"

namespace corbel::detail {

/// Completes the sizes of the rows that are measured by their slopes: see `RowSize`.
class RowSizes {
 public:
  explicit RowSizes(const Layout& layout) : layout_(layout) {}

  /// For a point with values alone. It uses the slopes that were measured last, and 1 before any.
  void estimate(Point& point) const;
  /// Takes the slopes of a point with derivatives.
  void measure(const Point& point, const OptimalityTest& test);
  /// Replaces a point's estimate by what has been measured since.
  void settle(Point& point) const;

 private:
  const Layout& layout_;
  std::vector<double> by_slopes_;
};

}  // namespace corbel::detail
