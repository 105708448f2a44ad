#include "driver/choice.hpp"

#include <algorithm>
#include <cmath>

#include "driver/restoration.hpp"
#include "driver/routes.hpp"
#include "solvers/sqp/sqp.hpp"

namespace corbel::detail {
namespace {

/// The method's ending, with any claim of infeasibility put to the proof.
Ending solve_with_restoration(Route route, Run& run, std::span<const double> start) {
  constexpr int most_restarts = 2;
  Ending ending = solve_by(route, run, start);
  const bool is_iterative = route != Route::qp && route != Route::interpolation;
  const Solver search = [&](Run& inner, std::span<const double> from) {
    const bool is_newton = route == Route::interior_point || route == Route::sqp;
    return solve_by(is_newton ? route : Route::dual, inner, from);
  };
  for (int restarts = 0; is_iterative && !run.has_been_feasible() &&
                         (ending.status == Status::infeasible || ending.status == Status::stalled);
       ++restarts) {
    const Restoration found =
        restarts < most_restarts
            ? restore_feasibility(run, run.best().point.x, search, ending.conflict)
            : Restoration{};
    if (found.ending) {
      return *found.ending;
    }
    if (found.feasible.empty()) {
      return ending.status == Status::stalled
                 ? ending
                 : Ending{Status::stalled,
                          "No design was found that meets all the constraints, nor any proof that "
                          "there is none."};
    }
    ending = solve_by(route, run, found.feasible);
  }
  return ending;
}

/// A flat model is often far from convex, so that one method's `infeasible` may be local.
bool deserves_other_method(Status status, const Layout& layout) {
  return status == Status::stalled || (status == Status::infeasible && layout.hierarchy.is_flat());
}

Ending solve_by_plan(Run& run, std::span<const Route> plan, std::span<const double> start) {
  Ending ending = solve_with_restoration(plan[0], run, start);
  for (const Route route : plan.subspan(1)) {
    if (!deserves_other_method(ending.status, run.layout())) {
      break;
    }
    const Iterate reached = run.best();
    const bool was_infeasible = ending.status == Status::infeasible;
    Ending next = solve_with_restoration(
        route, run, was_infeasible || reached.point.x.empty() ? start : reached.point.x);
    const bool adds_nothing = next.status == Status::stalled || next.status == ending.status ||
                              next.status == Status::iteration_limit;
    if (!adds_nothing || (was_infeasible && run.has_been_feasible())) {
      ending = std::move(next);
    } else if (was_infeasible) {
      run.set_best(reached);
    }
  }
  return ending;
}

/// Multipliers that dwarf the objective show that the active gradients are dependent. The
/// Kuhn-Tucker conditions then hold near points that are no minimum, such as where a curve touches
/// a bound.
bool lacks_constraint_qualification(const Iterate& optimum) {
  constexpr double huge = 1e4;
  double stakes = 0;
  for (std::size_t j = 0; j < optimum.multipliers.size(); ++j) {
    stakes = std::max(stakes, std::abs(optimum.multipliers[j]) * optimum.point.sizes[j]);
  }
  return stakes > huge * optimum.scale;
}

/// Solves again from a little way downhill of such a point, for as long as that leads further.
Ending challenge_optimum(Run& run, std::span<const Route> plan) {
  constexpr int most_challenges = 3;
  const Layout& layout = run.layout();
  for (int k = 0; k < most_challenges && lacks_constraint_qualification(run.best()); ++k) {
    const Iterate claimed = run.best();
    Point point{.x = claimed.point.x};
    if (run.analyze(point)) {
      break;
    }
    for (Index i = 0; i < layout.variables(); ++i) {
      const double move = point.gradient[i] == 0 ? 0 : 0.1 * run.size_of(i, point.x[i]);
      point.x[i] = std::clamp(point.x[i] - std::copysign(move, point.gradient[i]), layout.lower[i],
                              layout.upper[i]);
    }
    const Ending ending = solve_by_plan(run, plan, point.x);
    const Iterate& found = run.best();
    if (found.violation > run.options().feasibility ||
        found.point.objective >
            claimed.point.objective - 1e-2 * std::max(claimed.scale, found.scale)) {
      run.set_best(claimed);
      break;
    }
    if (ending.status != Status::optimal) {
      return ending;
    }
  }
  return {Status::optimal};
}

}  // namespace

Ending solve_by_chosen_method(Run& run, std::span<const double> start) {
  const Method method = run.options().method;
  const std::vector<Route> plan = routes_for(run, method);
  Ending ending = opens_with_sqp(run, plan) ? try_sqp(run, start) : Ending{};
  if (ending.status == Status::stalled || ending.status == Status::evaluation_failed) {
    ending = solve_by_plan(run, plan, start);
  }
  return ending.status == Status::optimal && method != Method::qp ? challenge_optimum(run, plan)
                                                                  : ending;
}

}  // namespace corbel::detail
