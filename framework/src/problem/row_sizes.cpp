#include "problem/row_sizes.hpp"

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {

void RowSizes::estimate(Point& point) const {
  if (!layout_.row_sizes.empty()) {
    point.sides = point.sizes;
    settle(point);
  }
}

void RowSizes::settle(Point& point) const {
  for_each_index(point.sides.size(), [&](Index j) {
    if (layout_.row_sizes[j] != RowSize::sides) {
      const double sides =
          layout_.row_sizes[j] == RowSize::slopes ? std::abs(point.rows[j]) : point.sides[j];
      const double size = std::max(sides, by_slopes_.empty() ? 1 : by_slopes_[j]);
      point.sizes[j] = size > 0 ? size : 1;
    }
  });
}

void RowSizes::measure(const Point& point, const OptimalityTest& test) {
  // A part of the slopes would understate the size.
  if (layout_.has_remainder && point.left_out.empty()) {
    return;
  }
  by_slopes_.resize(layout_.row_sizes.size());
  const Pattern& pattern = layout_.pattern;
  for_each_index(by_slopes_.size(), [&](Index j) {
    by_slopes_[j] = point.left_out.empty() ? 0 : point.left_out[j];
    for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
      const Index i = pattern.columns[k];
      by_slopes_[j] =
          std::max(by_slopes_[j], std::abs(point.jacobian[k]) * test.probe_size(i, point.x[i]));
    }
  });
}

}  // namespace corbel::detail
