#pragma once

#include <span>
#include <vector>

#include "formula/kinks.hpp"

namespace corbel::detail::engine {

/// One coordinate of a table: turns the values at its knots into the value at x. A table in two
/// dimensions is read along one axis and then along the other. Beyond the ends it goes straight on.
///
/// All are terms, so that the values may differ between copies, and have derivatives.
class TableAxis {
 public:
  enum class Shape { linear, spline };

  /// There are two knots at least, and they rise. `domain` is the deepest that the table reads.
  TableAxis(Graph& graph, Kinks& kinks, Shape shape, Index x, std::vector<Index> knots,
            Index domain);

  Index read(std::span<const Index> values);

 private:
  Index cell_of(Index x);
  Index entry(std::span<const Index> list, Index position);
  Index line(std::span<const Index> values, Index cell, Index x);
  Index cubic(std::span<const Index> values);
  std::vector<Index> spline_slopes(std::span<const Index> values);

  Graph& graph_;
  Shape shape_;
  Index x_;
  std::vector<Index> knots_;
  Index cell_;
  /// In an epigraph: the knot at which the table is cut in two, and max(x, knot).
  Index knot_ = -1;
  Index right_ = -1;
};

}  // namespace corbel::detail::engine
