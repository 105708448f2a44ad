#include "solvers/reduced_gradient/first_order_traps.hpp"

namespace corbel::detail::reduced {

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

bool BalanceCheck::is_balanced(const Layout& layout, const Point& point, View multipliers,
                               View lagrangian) {
  Vector terms(layout.variables());
  for (Index j = 0; j < layout.rows(); ++j) {
    for (Index k = layout.pattern.begin(j); k < layout.pattern.end(j); ++k) {
      terms[layout.pattern.columns[k]] += std::abs(multipliers[j] * point.jacobian[k]);
    }
  }
  peaks_.resize(layout.variables());
  bool balanced = true;
  for (Index i = 0; i < layout.variables(); ++i) {
    terms[i] += std::abs(point.gradient[i]);
    peaks_[i] = std::max(peaks_[i], terms[i]);
    const double x = point.x[i];
    const double ahead = lagrangian[i] > 0 ? layout.lower[i] : layout.upper[i];
    const double behind = lagrangian[i] > 0 ? layout.upper[i] : layout.lower[i];
    if (x != ahead && std::abs(lagrangian[i]) > 1e-3 * (x == behind ? terms[i] : peaks_[i])) {
      balanced = false;
    }
  }
  return balanced;
}

}  // namespace corbel::detail::reduced
