#include "solvers/reduced_gradient/first_order_traps.hpp"

namespace corbel::detail::reduced {
namespace {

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

}  // namespace

Point off_saddle(ScaledProblem& problem, Point point) {
  const std::vector<bool> inert = inert_variables(problem.layout(), point);
  Vector x = problem.shaken(point.x, 0.1);
  for (Index i = 0; i < problem.variables(); ++i) {
    x[i] = inert[i] ? x[i] : point.x[i];
  }
  if (!problem.visit(x)) {
    return point;
  }
  // A variable that is of no use there either keeps its start.
  const std::vector<bool> still_inert = inert_variables(problem.layout(), problem.point());
  for (Index i = 0; i < problem.variables(); ++i) {
    x[i] = still_inert[i] ? point.x[i] : x[i];
  }
  return problem.visit(x) ? problem.point() : point;
}

bool pulls_off_bound(const Layout& layout, const Point& point, View lagrangian) {
  for (Index i = 0; i < layout.variables(); ++i) {
    const double behind = lagrangian[i] < 0 ? layout.lower[i] : layout.upper[i];
    if (point.x[i] == behind && layout.lower[i] < layout.upper[i] &&
        std::abs(lagrangian[i]) > 1e-3 * std::abs(point.gradient[i])) {
      return true;
    }
  }
  return false;
}

}  // namespace corbel::detail::reduced
