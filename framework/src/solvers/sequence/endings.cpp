#include "solvers/sequence/endings.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {
namespace {

std::vector<Index> find_conflict(Run& run, const Point& point, std::span<const double> multipliers,
                                 bool at_rest) {
  const Layout& layout = run.layout();
  if (!std::isfinite(run.residual(point, multipliers))) {
    return {};
  }
  double relief = 0;
  for (Index i = 0; i < layout.variables(); ++i) {
    const double slope = run.lagrangian()[i] - run.objective_gradient()[i];
    relief += run.test().gain_of(i, point.x[i], slope);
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

/// At an optimum that was never approached, the test has yet to see the objective's curvature.
void show_neighbour(Run& run, const Point& point, std::span<const double> multipliers) {
  const Layout& layout = run.layout();
  Point neighbour{.x = point.x};
  for (Index i = 0; i < layout.variables(); ++i) {
    const double nudge = 1e-4 * run.test().size_of(i, point.x[i]);
    neighbour.x[i] = std::min(point.x[i] + nudge, layout.upper[i]);
  }
  if (!run.analyze(neighbour)) {
    run.residual(neighbour, multipliers);
  }
}

}  // namespace

std::optional<Ending> ending_by_conflict(Run& run, const Point& point,
                                         std::span<const double> multipliers, bool at_rest) {
  if (run.best().violation <= run.options().feasibility) {
    return {};
  }
  std::vector<Index> rows = find_conflict(run, point, multipliers, at_rest);
  if (rows.empty()) {
    return {};
  }
  return Ending{Status::infeasible, "No design near this one meets all the constraints.",
                std::move(rows)};
}

Ending ending_at_rest(Run& run, Method method, Point& point, std::vector<double> multipliers,
                      const Failure& failure) {
  show_neighbour(run, point, multipliers);
  if (!run.analyze(point)) {
    const bool feasible = run.history().back().max_violation <= run.options().feasibility;
    if (feasible && largest_of(run.objective_gradient()) == 0) {
      std::fill(multipliers.begin(), multipliers.end(), 0.0);
    }
    if (feasible && run.residual(point, multipliers) <= run.options().tolerance) {
      return run.accept(method, point, multipliers, 0).value_or(Ending{});
    }
    if (auto conflict = ending_by_conflict(run, point, multipliers, true)) {
      return *conflict;
    }
  }
  return {Status::stalled, "The steps stopped making progress before the optimality test passed." +
                               (failure ? " The last trial point failed: " + *failure : "")};
}

}  // namespace corbel::detail
