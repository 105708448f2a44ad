#include "solvers/reduced_gradient/linearization.hpp"

#include "solvers/reduced_gradient/feasible_basis.hpp"
#include "solvers/reduced_gradient/least_squares.hpp"

namespace corbel::detail::reduced {
namespace {

/// The part of a shortfall below which it counts as made up.
constexpr double made_up = 1e-3;

}  // namespace

Linearization::Linearization(const ScaledProblem& problem, const Point& base)
    : problem_(problem),
      matrix_(problem.matrix(base)),
      origin_(problem.position(base)),
      rows_(problem.row_values(base)) {}

Vector Linearization::rows_at(View z) const {
  Vector rows = rows_;
  for (Index i = 0; i < problem_.variables(); ++i) {
    matrix_.add_to(rows, i, z[i] - origin_[i]);
  }
  return rows;
}

Vector Linearization::shortfall(View z) const {
  Vector change = rows_at(z);
  add(change, 1, z.subspan(problem_.variables()));
  scale(change, -1);
  return change;
}

void Linearization::install(Partition& partition, double radius) const {
  Vector z = origin_;
  for (Index slack = problem_.variables(); slack < partition.size(); ++slack) {
    if (partition.is_held(slack) && z[slack] < 0.1 * radius) {
      z[slack] = 0;
    }
  }
  partition.reset(matrix_, problem_.bounds(), std::move(z));
}

// The basic variables alone close a small gap. Over a wide one they would take the point far, as
// their step is not the shortest, so least squares go first.
void Linearization::enforce(Partition& partition, double radius) const {
  const double small_gap = std::min(0.02, radius);
  install(partition, radius);
  const Vector change = shortfall(partition.z());
  Partition trial = partition;
  if (find_feasible_basis(trial, change, problem_.region(trial.z(), small_gap))) {
    partition = std::move(trial);
    return;
  }
  partition.reset(matrix_, problem_.bounds(), projection(partition, radius));
  const Vector rest = shortfall(partition.z());
  if (norm(rest) < made_up * norm(change)) {
    find_feasible_basis(partition, rest, problem_.region(partition.z(), small_gap));
  }
}

// Variables that are held on a bound leave it only if the others cannot do the job.
Vector Linearization::projection(const Partition& partition, double radius) const {
  const Vector change = shortfall(partition.z());
  const auto moved_within = [&](const Box& limits) {
    return partition.point_along(
        least_squares_step(matrix_, change, limits, problem_.reach(), radius), 1);
  };
  const Box holding = partition.step_limits(Partition::Held::stay);
  const Box leaving = partition.step_limits(Partition::Held::may_leave);
  Vector first = moved_within(holding);
  const double misfit = norm(shortfall(first));
  if (misfit < made_up * norm(change) || holding == leaving) {
    return first;
  }
  Vector second = moved_within(leaving);
  return norm(shortfall(second)) < misfit ? second : first;
}

}  // namespace corbel::detail::reduced
