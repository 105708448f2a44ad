#include "problem/problem.hpp"

#include <algorithm>

namespace corbel::detail {

Failure Problem::complete_gradients(const Point& point, std::span<const Index> rows,
                                    std::span<double> gradients) {
  const Pattern& pattern = layout().pattern;
  std::vector<double> weights(pattern.rows());
  std::fill(gradients.begin(), gradients.end(), 0.0);
  Failure failure;
  for (std::size_t r = 0; r < rows.size() && !failure; ++r) {
    const std::span<double> gradient = gradients.subspan(r * point.x.size(), point.x.size());
    if (const Index row = rows[r]; row == pattern.rows()) {
      std::copy(point.gradient.begin(), point.gradient.end(), gradient.begin());
      failure = add_remainder(1, {}, gradient);
    } else {
      for (Index k = pattern.begin(row); k < pattern.end(row); ++k) {
        gradient[pattern.columns[k]] = point.jacobian[k];
      }
      weights[row] = 1;
      failure = add_remainder(0, weights, gradient);
      weights[row] = 0;
    }
  }
  return failure;
}

std::vector<bool> inert_variables(const Layout& layout, const Point& point) {
  std::vector<bool> inert(layout.variables());
  for (Index i = 0; i < layout.variables(); ++i) {
    inert[i] = point.gradient[i] == 0;
  }
  for (Index k = 0; k < layout.pattern.entries(); ++k) {
    if (point.jacobian[k] != 0) {
      inert[layout.pattern.columns[k]] = false;
    }
  }
  return inert;
}

}  // namespace corbel::detail
