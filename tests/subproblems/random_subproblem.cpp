#include "subproblems/random_subproblem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace corbel::testing {

using detail::Index;
using detail::RowKind;

RandomSubproblem::RandomSubproblem(const SubproblemShape& shape, unsigned seed) {
  std::mt19937 engine(seed);
  const auto between = [&](double a, double b) {
    return std::uniform_real_distribution(a, b)(engine);
  };
  const int n = shape.shared_variables + shape.children * shape.local_variables;
  std::vector<double> feasible;
  hierarchy.parent.resize(shape.children + 1, 0);
  for (int i = 0; i < n; ++i) {
    const int local = i - shape.shared_variables;
    const bool in_objective = local < 0 || shape.local_objective;
    hierarchy.owner.push_back(local < 0 ? 0 : 1 + local / shape.local_variables);
    problem.beta.push_back(std::floor(between(-1, 2)));
    problem.lower.push_back(between(-0.9, -0.3));
    problem.upper.push_back(between(0.3, 0.9));
    const double share = shape.local_objective ? 1.0 / n : 1.0 / shape.shared_variables;
    problem.objective.slopes.push_back(in_objective ? share * between(-1, 1) : 0);
    problem.objective.curvatures.push_back(in_objective ? share * between(1e-3, 0.5) : 1e-9 / n);
    feasible.push_back(between(-0.3, 0.3));
  }

  const auto add_row = [&](const std::vector<Index>& columns, RowKind kind) {
    const bool curved = kind == RowKind::inequality;
    const auto count = static_cast<double>(columns.size());
    for (const Index i : columns) {
      problem.add_term(i, between(-2, 2) / count,
                       curved ? std::max(between(-1, 1), 0.0) / count : 0);
    }
    problem.end_row(0, kind);
    problem.constants.back() =
        -problem.row_at(problem.rows() - 1, feasible) - (curved ? between(0.001, 0.1) : 0);
  };
  std::vector<Index> all(n);
  std::iota(all.begin(), all.end(), 0);
  for (int child = 0; child < shape.children; ++child) {
    std::vector<Index> columns(all.begin(), all.begin() + shape.shared_variables);
    for (int k = 0; k < shape.local_variables; ++k) {
      columns.push_back(shape.shared_variables + child * shape.local_variables + k);
    }
    for (int row = 0; row < shape.local_rows; ++row) {
      add_row(columns, row < shape.equalities ? RowKind::equality : RowKind::inequality);
    }
  }
  for (int row = 0; row < shape.linking_rows; ++row) {
    add_row(all, RowKind::inequality);
  }
}

detail::Step RandomSubproblem::cold_start() const {
  return {.t = std::vector<double>(problem.variables()),
          .multipliers = std::vector<double>(problem.rows())};
}

double RandomSubproblem::violation(const detail::Step& step) const {
  double worst = 0;
  for (Index j = 0; j < problem.rows(); ++j) {
    const double value = problem.row_at(j, step.t);
    worst = std::max(worst, problem.kinds[j] == RowKind::equality ? std::abs(value) : value);
  }
  return worst;
}

double dual_function(const detail::Subproblem& problem, std::span<const double> multipliers) {
  const auto [slopes, curvatures] = problem.lagrangian(multipliers);
  double value = 0;
  for (Index i = 0; i < problem.variables(); ++i) {
    const double beta = problem.beta[i];
    const double t =
        detail::minimizer(slopes[i], curvatures[i], beta, problem.lower[i], problem.upper[i]);
    value += slopes[i] * t + curvatures[i] * detail::ConlinTerm(t, beta).value;
  }
  const double d = problem.elastic_cost;
  for (Index j = 0; j < problem.rows(); ++j) {
    const double z = std::max(std::abs(multipliers[j]) - d, 0.0) / (2 * d);
    value += multipliers[j] * problem.constants[j] - d * z * z;
  }
  return value;
}

}  // namespace corbel::testing
