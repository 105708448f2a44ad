#include "solvers/newton/enlargement.hpp"

#include <algorithm>

#include "numerics/parallel/loops.hpp"
#include "solvers/newton/reduced_space.hpp"

namespace corbel::detail::newton {
namespace {

/// All in logarithms: the violation that calls for growth, the slack that is aimed at, and a limit.
constexpr double overloaded = 0.3;
constexpr double reserve = 0.2;
constexpr double most_growth = 3;

double worst_of(const Layout& layout, std::span<const double> rows) {
  return largest_over_indices(rows.size(), [&](Index j) {
    return layout.kinds[j] == RowKind::equality ? std::abs(rows[j]) : rows[j];
  });
}

}  // namespace

Failure enlarge(ScaledModel& model, const Layout& layout, double push, Position& position) {
  const double worst = worst_of(layout, position.rows);
  if (!layout.has_state || !model.is_sizing() || worst < overloaded) {
    return {};
  }
  Derivatives derivatives;
  if (Failure failure = model.differentiate(position, derivatives)) {
    return failure;
  }
  Vector direction(layout.variables());
  for (Index i = 0; i < layout.variables(); ++i) {
    direction[i] = model.is_logarithmic(i) && derivatives.gradient[i] >= 0 ? 1 : 0;
  }
  Vector slopes(derivatives.lifted.jacobian.rows());
  multiply(derivatives.lifted.jacobian, ReducedSpace(derivatives).lift(direction), slopes);
  double growth = 0;
  for (Index j = 0; j < layout.rows(); ++j) {
    if (position.rows[j] > 0 && slopes[j] < -0.5) {
      growth = std::max(growth, std::min((position.rows[j] + reserve) / -slopes[j], most_growth));
    }
  }
  if (growth == 0) {
    return {};
  }
  Position trial{.variables = position.variables};
  for (Index i = 0; i < layout.variables(); ++i) {
    const double highest =
        model.upper()[i] - push * std::min(1.0, model.upper()[i] - model.lower()[i]);
    trial.variables[i] +=
        std::min(growth * direction[i], std::max(highest - trial.variables[i], 0.0));
  }
  const auto is_finite = [](double row) { return std::isfinite(row); };
  if (!model.evaluate(trial) && std::ranges::all_of(trial.rows, is_finite) &&
      worst_of(layout, trial.rows) < worst) {
    position = std::move(trial);
    return {};
  }
  return model.evaluate(position);
}

}  // namespace corbel::detail::newton
