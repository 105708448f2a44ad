#include "solvers/reduced_gradient/restoration.hpp"

#include <array>

#include "solvers/reduced_gradient/descent.hpp"

namespace corbel::detail::reduced {
namespace {

/// Lowers the sum of the squared violations of some rows, within the bounds alone.
class ViolationDescent final : private Objective {
 public:
  ViolationDescent(ScaledProblem& problem, const Point& start, std::vector<Index> rows)
      : problem_(problem), rows_(std::move(rows)), violations_(problem.rows()) {
    Columns no_rows;
    for (Index i = 0; i < problem.variables(); ++i) {
      no_rows.end_column();
    }
    Vector z = problem.position(start);
    z.resize(problem.variables());
    partition_.reset(no_rows, problem.bounds(), z);
  }

  /// Gives the steps taken, and leaves the problem at the new point, differentiated.
  /// Gives nothing once the sum has come to rest.
  std::optional<int> advance() {
    const Box region = problem_.region(partition_.z(), radius_);
    const auto descent =
        at_rest_ ? std::nullopt : descend(partition_, *this, region, problem_.run());
    if (!descent || !value(partition_.z()) || !problem_.differentiate()) {
      return {};
    }
    const bool widens = descent->at_edge && radius_ < 1e12;
    radius_ *= widens ? 4 : 1;
    at_rest_ = !widens && descent->value >= (1 - 1e-6) * sum_;
    sum_ = descent->value;
    return descent->steps;
  }

  [[nodiscard]] double sum() const { return sum_; }

  /// Where the sum is least, these balance each other.
  [[nodiscard]] std::vector<Index> violated_rows() const {
    std::vector<Index> violated = rows_;
    const double negligible = 1e-4 * max_norm(violations_);
    std::erase_if(violated, [&](Index j) { return std::abs(violations_[j]) <= negligible; });
    return violated;
  }

 private:
  std::optional<double> value(View z) override {
    if (!problem_.evaluate(z)) {
      return {};
    }
    const Vector all = problem_.violations(problem_.point());
    for (const Index j : rows_) {
      violations_[j] = all[j];
    }
    return dot(violations_, violations_);
  }

  std::optional<Vector> gradient() override {
    std::optional<Vector> result = problem_.gradient(0, violations_);
    if (result) {
      result->resize(problem_.variables());
      scale(*result, 2);
    }
    return result;
  }

  ScaledProblem& problem_;
  std::vector<Index> rows_;
  Vector violations_;
  Partition partition_;
  double radius_ = 1;
  double sum_ = unlimited;
  bool at_rest_ = false;
};

/// Rows that cannot hold together, and the point where their violation is least.
struct Conflict {
  std::vector<Index> rows{};
  Point point{};
  double sum = unlimited;
};

/// Leaves out each row without which the others still conflict. That costs a descent for each.
std::vector<Index> essential_rows(ScaledProblem& problem, const Conflict& conflict) {
  constexpr std::size_t most_rows = 20;
  constexpr int most_rounds = 20;
  std::vector<Index> rows = conflict.rows;
  for (const Index suspect : conflict.rows) {
    std::vector<Index> others = rows;
    if (rows.size() > most_rows || std::erase(others, suspect) == 0 || others.empty()) {
      continue;
    }
    ViolationDescent descent(problem, conflict.point, others);
    for (int round = 0; round < most_rounds && descent.sum() > 1e-8 * conflict.sum; ++round) {
      if (!descent.advance()) {
        const bool is_proven = descent.sum() < unlimited && !problem.run().should_stop();
        rows = is_proven ? descent.violated_rows() : rows;
        break;
      }
    }
  }
  return rows;
}

}  // namespace

std::optional<Ending> restore_feasibility(ScaledProblem& problem, Point& point, double target) {
  Run& run = problem.run();
  std::vector<Index> all_rows(problem.rows());
  std::iota(all_rows.begin(), all_rows.end(), 0);
  const Vector no_multipliers(problem.rows());
  Conflict least;
  // The violation may be stationary without being least, or least only nearby.
  for (const double shake : std::array{0.0, 0.05, 1.0, 5.0}) {
    if (!problem.visit(problem.shaken(point.x, shake))) {
      continue;
    }
    ViolationDescent descent(problem, problem.point(), all_rows);
    while (const std::optional<int> steps = descent.advance()) {
      point = problem.point();
      auto ending = run.accept(Method::reduced_gradient, point, no_multipliers, *steps);
      if (ending || max_violation(problem.layout(), point) <= target) {
        return ending;
      }
    }
    if (descent.sum() < least.sum) {
      least = {descent.violated_rows(), point, descent.sum()};
    }
  }
  if (run.has_been_feasible()) {
    return Ending{Status::stalled, "The search left the feasible designs and found no way back."};
  }
  return Ending{Status::infeasible,
                "No design was found that meets all constraints, and no step lowers the violation.",
                essential_rows(problem, least)};
}

}  // namespace corbel::detail::reduced
