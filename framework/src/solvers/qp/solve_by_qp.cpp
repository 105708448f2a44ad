#include "solvers/qp/solve_by_qp.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "corbel/quadratic.hpp"

namespace corbel::detail {
namespace {

void refuse_unless_quadratic(const Layout& layout) {
  std::vector<Diagnostic> faults;
  if (!layout.quadratic_objective) {
    faults.push_back(
        {{}, "the qp method needs an objective that is a formula of degree 2 at most"});
  }
  const auto curved = layout.rows() - std::count(layout.linear.begin(), layout.linear.end(), true);
  if (curved > 0) {
    faults.push_back({{},
                      "the qp method needs linear constraints, and " + std::to_string(curved) +
                          " of this model's " + (curved == 1 ? "is" : "are") + " not"});
  }
  if (!faults.empty()) {
    throw InputError(faults);
  }
}

Failure linearize_at(Run& run, Point& point) {
  const Failure failure = run.evaluate(point);
  return failure ? failure : run.differentiate(point);
}

/// Numbers between 1 and 2 that no pattern in a model's coefficients will cancel.
std::vector<double> irregular_numbers(std::size_t count) {
  std::minstd_rand random;
  std::vector<double> numbers(count);
  for (double& number : numbers) {
    number = 1 + static_cast<double>(random()) / std::minstd_rand::modulus;
  }
  return numbers;
}

/// Column j of the Hessian is the change of the gradient along x_j, exactly, for a step of any
/// length. A long one loses no digits to the linear term. One probe along all the variables finds
/// those that have a column.
Failure read_hessian(Run& run, QuadraticProgram& program) {
  constexpr double step = 0x1p40;
  const std::size_t n = program.cost.size();
  Point probe{.x = irregular_numbers(n)};
  for (double& x : probe.x) {
    x *= step;
  }
  Failure failure = linearize_at(run, probe);
  const std::vector<double> moved = probe.gradient;
  for (std::size_t j = 0; j < n && !failure && !run.should_stop(); ++j) {
    if (moved[j] == program.cost[j]) {
      continue;
    }
    probe.x.assign(n, 0);
    probe.x[j] = step;
    failure = linearize_at(run, probe);
    for (std::size_t i = j; i < n && !failure; ++i) {
      if (probe.gradient[i] != program.cost[i]) {
        program.hessian.push_back({i, j, (probe.gradient[i] - program.cost[i]) / step});
      }
    }
  }
  return failure;
}

Failure read_program(Run& run, QuadraticProgram& program) {
  const Layout& layout = run.layout();
  Point origin{.x = std::vector<double>(layout.variables())};
  if (Failure failure = linearize_at(run, origin)) {
    return failure;
  }
  program = {.cost = origin.gradient, .lower = layout.lower, .upper = layout.upper};
  for (Index row = 0; row < layout.rows(); ++row) {
    for (Index k = layout.pattern.begin(row); k < layout.pattern.end(row); ++k) {
      program.matrix.push_back({static_cast<std::size_t>(row),
                                static_cast<std::size_t>(layout.pattern.columns[k]),
                                origin.jacobian[k]});
    }
    program.row_upper.push_back(-origin.rows[row]);
    program.row_lower.push_back(layout.kinds[row] == RowKind::equality
                                    ? -origin.rows[row]
                                    : -std::numeric_limits<double>::infinity());
  }
  return read_hessian(run, program);
}

}  // namespace

Ending solve_by_qp(Run& run, std::span<const double> start) {
  const Layout& layout = run.layout();
  refuse_unless_quadratic(layout);
  QuadraticProgram program;
  if (const Failure failure = read_program(run, program)) {
    return {Status::evaluation_failed, *failure};
  }
  QuadraticResult result = solve(program, {.start = {start.begin(), start.end()},
                                           .should_stop = [&] { return run.should_stop(); }});
  for (Index row = 0; row < layout.rows(); ++row) {
    if (layout.kinds[row] == RowKind::inequality) {
      result.multipliers[row] = std::max(result.multipliers[row], 0.0);
    }
  }

  Point point{.x = result.x};
  if (const Failure failure = linearize_at(run, point)) {
    return {Status::evaluation_failed, *failure};
  }
  // This method arrives in one leap, so no step has shown the test any curvature.
  if (run.residual(point, result.multipliers) > run.tolerance()) {
    run.probed_residual(point, result.multipliers);
  }
  const auto ending = run.accept(Method::qp, point, result.multipliers, result.steps);
  if (ending && ending->status == Status::optimal) {
    return *ending;
  }
  if (result.status == Status::optimal) {
    return {Status::stalled, "Rounding errors keep the minimum from passing the optimality test."};
  }
  return {result.status, result.message, {result.conflict.begin(), result.conflict.end()}};
}

}  // namespace corbel::detail
