#include "solvers/sequence/merit.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {
namespace {

/// Violations weighted by their multipliers, and the worst one, which covers the rows that have
/// none.
struct Penalty {
  double weighted = 0;
  double worst = 0;

  void add(double violation, double multiplier) {
    weighted += std::abs(multiplier) * std::max(violation, 0.0);
    worst = std::max(worst, violation);
  }
  void operator+=(const Penalty& other) {
    weighted += other.weighted;
    worst = std::max(worst, other.worst);
  }
  [[nodiscard]] double total() const { return 1.5 * weighted + 0.2 * worst; }
};

struct Penalties {
  Penalty here;
  Penalty promised;
  Penalty trial;
  double multipliers = 0;

  void operator+=(const Penalties& other) {
    here += other.here;
    promised += other.promised;
    trial += other.trial;
    multipliers += other.multipliers;
  }
};

}  // namespace

bool Merit::accepts(const Linearization& linearization, const Step& step, double accuracy,
                    const Point& here, const Point& trial) {
  const Subproblem& problem = linearization.subproblem();
  const auto penalties =
      sum_over_chunks<Penalties>(problem.rows(), 16384, [&](std::size_t begin, std::size_t end) {
        Penalties part;
        for (auto j = static_cast<Index>(begin); j < static_cast<Index>(end); ++j) {
          const double u = step.multipliers[j];
          const auto violation = [&](double value) {
            return problem.kinds[j] == RowKind::equality ? std::abs(value) : value;
          };
          const double inverse = 1 / linearization.row_scale(j);
          const double value = here.rows[j] * inverse;
          part.here.add(violation(value), u);
          part.trial.add(violation(trial.rows[j] * inverse), u);
          if (u != 0 && step.relaxed) {
            part.promised.add(violation(value + problem.row_at(j, step.t) - problem.constants[j]),
                              u);
          }
          part.multipliers += std::abs(u);
        }
        return part;
      });

  const double scale = linearization.objective_scale();
  const double size = 1 + penalties.multipliers;
  const double promised =
      penalties.here.total() - penalties.promised.total() - problem.objective_at(step.t);
  const double gained =
      penalties.here.total() - penalties.trial.total() + (here.objective - trial.objective) / scale;
  const double noise = 2 * accuracy + 1e-11 * size + 1e-14 * std::abs(here.objective) / scale;
  // The credit is kept in the objective's units, as the scale changes from point to point.
  const double allowance = std::min(credit_ / scale, 0.3) * size + noise;
  // A relaxed step follows the elastic costs, which the merit does not mirror exactly.
  const double required = promised > 0 ? 0.01 * promised : (step.relaxed ? promised : 0);
  if (gained + allowance < required) {
    return false;
  }
  credit_ = std::max(0.5 * (credit_ + gained * scale / size), 0.0);
  return true;
}

}  // namespace corbel::detail
