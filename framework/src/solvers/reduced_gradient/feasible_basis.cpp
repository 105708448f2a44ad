#include "solvers/reduced_gradient/feasible_basis.hpp"

#include <optional>
#include <random>

namespace corbel::detail::reduced {
namespace {

/// The variable best able to take over from a basic one that would have to move in the direction of
/// `sign`. `row` is the latter's row of B⁻¹. `jitter` breaks cycles at a degenerate vertex.
std::optional<Index> choose_substitute(const Partition& partition, View row, double sign,
                                       const Box& region, std::minstd_rand* jitter) {
  const double least_pivot = 1e-9 * std::max(1.0, max_norm(row));
  std::optional<Index> best;
  double best_score = 0;
  for (Index i = 0; i < partition.size(); ++i) {
    const double pivot = partition.role(i) == Role::basic ? 0 : partition.matrix().dot(i, row);
    if (std::abs(pivot) > least_pivot) {
      double score =
          std::abs(pivot) * std::min(region.room(i, partition.z()[i], sign * pivot), 1.0);
      score *= partition.role(i) == Role::superbasic ? 1 : 0.01;
      score *= jitter != nullptr ? static_cast<double>(1 + (*jitter)() % 100) : 1;
      if (score > best_score) {
        best = i;
        best_score = score;
      }
    }
  }
  return best;
}

}  // namespace

bool find_feasible_basis(Partition& partition, Vector change, const Box& region) {
  constexpr int patience = 20;
  std::minstd_rand jitter;
  int idle = 0;
  for (Index turn = 0; turn < 100 + 2 * partition.size(); ++turn) {
    const Vector direction = partition.basic_step(change);
    const auto [blocked, step, limit] = partition.first_obstacle(direction, region);
    partition.move_to(partition.point_along(direction, std::min(step, 1.0)));
    scale(change, 1 - step);
    if (step >= 1 || max_norm(change) < 1e-16) {
      return true;
    }
    idle = step > 1e-9 ? 0 : idle + 1;
    const double sign = direction[blocked] > 0 ? 1 : -1;
    if (partition.bounds().room(blocked, partition.z()[blocked], sign) > 0) {
      break;
    }
    const std::optional<Index> substitute =
        choose_substitute(partition, partition.inverse_row(blocked), sign, region,
                          idle > patience ? &jitter : nullptr);
    if (!substitute) {
      break;
    }
    if (partition.role(*substitute) == Role::nonbasic) {
      partition.release(*substitute);
    }
    partition.exchange(blocked, *substitute);
    if (partition.role(blocked) == Role::superbasic) {
      partition.hold(blocked);
    }
  }
  return false;
}

}  // namespace corbel::detail::reduced
