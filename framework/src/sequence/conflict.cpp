#include "sequence/conflict.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::detail {

std::vector<Index> find_conflict(Run& run, const Point& point, std::span<const double> multipliers,
                                 bool at_rest) {
  const Layout& layout = run.layout();
  if (!std::isfinite(run.residual(point, multipliers))) {
    return {};
  }
  double relief = 0;
  for (Index i = 0; i < layout.variables(); ++i) {
    const double slope = run.lagrangian()[i] - run.objective_gradient()[i];
    const double room = slope > 0 ? point.x[i] - layout.lower[i] : layout.upper[i] - point.x[i];
    relief += std::abs(slope) * std::min(room, run.test().size_of(i, point.x[i]));
  }
  double violation = 0;
  double pull = 0;
  std::vector<double> shares(layout.rows());
  for (Index j = 0; j < layout.rows(); ++j) {
    violation += multipliers[j] * point.rows[j];
    double steepness = 0;
    for (Index k = layout.pattern.begin(j); k < layout.pattern.end(j); ++k) {
      const Index i = layout.pattern.columns[k];
      steepness += std::abs(point.jacobian[k]) * run.test().size_of(i, point.x[i]);
    }
    pull += std::abs(multipliers[j]) * steepness;
    shares[j] = std::abs(multipliers[j]) * (steepness + std::abs(point.rows[j]));
  }
  std::vector<Index> conflict;
  const bool opposed = relief <= 0.5 * violation && relief <= 0.1 * pull;
  if (violation > 0 && (opposed || (at_rest && relief <= 0.05 * violation))) {
    // The objective holds other rows active too, but with multipliers far below the elastic cost.
    const double least = 1e-5 * *std::max_element(shares.begin(), shares.end());
    for (Index j = 0; j < layout.rows(); ++j) {
      if (shares[j] > least) {
        conflict.push_back(j);
      }
    }
  }
  return conflict;
}

}  // namespace corbel::detail
