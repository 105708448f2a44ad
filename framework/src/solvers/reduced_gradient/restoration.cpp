#include "solvers/reduced_gradient/restoration.hpp"

#include <array>

#include "solvers/reduced_gradient/descent.hpp"

namespace corbel::detail::reduced {
namespace {

class SquaredViolation final : public Objective {
 public:
  explicit SquaredViolation(ScaledProblem& problem) : problem_(problem) {}

  std::optional<double> value(View z) override {
    if (!problem_.evaluate(z)) {
      return {};
    }
    violations_ = problem_.violations(problem_.point());
    return dot(violations_, violations_) / 2;
  }

  std::optional<Vector> gradient() override {
    std::optional<Vector> result = problem_.gradient(0, violations_);
    if (result) {
      result->resize(problem_.variables());
    }
    return result;
  }

 private:
  ScaledProblem& problem_;
  Vector violations_;
};

/// Descends until the violation is at most `target` or falls no further.
std::optional<Ending> reduce_violation(ScaledProblem& problem, Point& point, double target) {
  Columns no_rows;
  for (Index i = 0; i < problem.variables(); ++i) {
    no_rows.end_column();
  }
  Vector z = problem.position(point);
  z.resize(problem.variables());
  Partition partition;
  partition.reset(no_rows, problem.bounds(), z);
  SquaredViolation objective(problem);
  const Vector no_multipliers(problem.rows());
  double last = unlimited;
  for (double radius = 1; max_violation(problem.layout(), point) > target;) {
    const std::optional<Descent> descent =
        descend(partition, objective, problem.region(partition.z(), radius), problem.run());
    if (!descent || !problem.evaluate(partition.z()) || !problem.differentiate()) {
      break;
    }
    point = problem.point();
    if (auto ending =
            problem.run().accept(Method::reduced_gradient, point, no_multipliers, descent->steps)) {
      return ending;
    }
    if (descent->at_edge && radius < 1e12) {
      radius *= 4;
    } else if (descent->value > (1 - 1e-6) * last) {
      break;
    }
    last = descent->value;
  }
  return {};
}

/// At a minimum of the squared violations, the rows that are violated balance each other.
std::vector<Index> conflicting_rows(View violations) {
  const double negligible = 1e-4 * max_norm(violations);
  std::vector<Index> rows;
  for (Index j = 0; j < static_cast<Index>(violations.size()); ++j) {
    if (std::abs(violations[j]) > negligible) {
      rows.push_back(j);
    }
  }
  return rows;
}

}  // namespace

std::optional<Ending> restore_feasibility(ScaledProblem& problem, Point& point, double target) {
  Vector least;
  // The violation may be stationary without being least, or least only nearby.
  for (const double shake : std::array{0.0, 0.05, 1.0, 5.0}) {
    if (!problem.visit(problem.shaken(point.x, shake))) {
      continue;
    }
    point = problem.point();
    if (auto ending = reduce_violation(problem, point, target)) {
      return ending;
    }
    if (max_violation(problem.layout(), point) <= target) {
      return {};
    }
    const Vector violations = problem.violations(point);
    if (least.empty() || dot(violations, violations) < dot(least, least)) {
      least = violations;
    }
  }
  if (problem.run().best().violation <= problem.run().options().feasibility) {
    return Ending{Status::stalled, "The search left the feasible designs and found no way back."};
  }
  return Ending{Status::infeasible,
                "No design was found that meets all constraints, and no step lowers the violation.",
                conflicting_rows(least)};
}

}  // namespace corbel::detail::reduced
