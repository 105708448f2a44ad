#include "driver/choice.hpp"

#include <algorithm>
#include <cmath>

#include "driver/restoration.hpp"
#include "solvers/interpolation/solve_by_interpolation.hpp"
#include "solvers/newton/newton.hpp"
#include "solvers/newton/tune.hpp"
#include "solvers/qp/solve_by_qp.hpp"
#include "solvers/reduced_gradient/reduced_gradient.hpp"
#include "solvers/sequence/convex_sequence.hpp"
#include "solvers/sqp/sqp.hpp"

namespace corbel::detail {
namespace {

/// The last stretch may be Newton's, where the sequence is slow or has come to rest.
Ending solve_by_sequence(Run& run, std::span<const double> start, Method method) {
  const auto has_successor = [&] {
    const Options& options = run.options();
    return !options.sequence.printed && !(method == Method::ks && options.ks.printed) &&
           run.second_order() != nullptr;
  };
  const bool is_large = run.layout().has_remainder && has_successor();
  const Ending ending =
      solve_by_convex_sequence(run, start, method, is_large ? Successor::newton : Successor::none);
  if (ending.status != Status::stalled || !has_successor()) {
    return ending;
  }
  const bool is_near = run.best().violation < 0.01;
  const std::vector<double> reached = is_near ? run.best().point.x : run.last_x();
  const Ending last = solve_by_newton(run, reached, NewtonStart::near_optimum);
  return last.status == Status::evaluation_failed ? ending : last;
}

Ending solve_by(Method method, Run& run, std::span<const double> start) {
  switch (method) {
    case Method::reduced_gradient:
      return solve_by_reduced_gradient(run, start);
    case Method::interpolation:
      return solve_by_interpolation(run, start);
    case Method::qp:
      return solve_by_qp(run, start);
    case Method::newton:
      return TUNE(SQP, 0) ? solve_by_sqp(run, start) : solve_by_newton(run, start);
    default:
      return solve_by_sequence(run, start, method);
  }
}

Index equalities_of(const Layout& layout) {
  return static_cast<Index>(
      std::count(layout.kinds.begin(), layout.kinds.end(), RowKind::equality));
}

/// Subsystems that only compute, and own no variable, give the dual method nothing to eliminate.
bool is_flat(const Layout& layout) {
  const std::vector<Index>& owners = layout.hierarchy.owner;
  return std::all_of(owners.begin(), owners.end(), [](Index node) { return node == 0; });
}

bool is_positive(const Layout& layout) {
  return std::all_of(layout.lower.begin(), layout.lower.end(), [](double x) { return x > 0; });
}

/// Its Hessian is dense in the degrees of freedom, and its steps change one bound at a time.
bool fits_reduced_gradient(const Layout& layout) {
  constexpr Index most_freedom = 3000;
  constexpr Index most_rows = 20'000;
  return !layout.has_remainder && layout.variables() - equalities_of(layout) <= most_freedom &&
         layout.rows() <= most_rows;
}

/// Convex linearization is made for sizes: positive variables under inequalities. It is also the
/// one that profits from subsystems, unless equalities tie most of their variables together, and
/// the one whose steps stay cheap with many variables.
bool suits_convex_sequence(const Layout& layout) {
  constexpr Index many = 500;
  const bool is_large = layout.variables() > many;
  if (layout.rows() == 0) {
    return is_large;
  }
  if (!is_flat(layout)) {
    return 2 * equalities_of(layout) < layout.variables();
  }
  return equalities_of(layout) == 0 && (is_large || is_positive(layout));
}

/// A structure with many sizes needs few analyses only by Newton's method. So does a flat model of
/// positive variables that equalities tie together, which it takes in logarithms.
bool suits_newton(Run& run) {
  const Layout& layout = run.layout();
  const bool is_structure = layout.has_remainder && layout.variables() > TUNE(NMIN, 60);
  const bool is_geometric = is_flat(layout) && is_positive(layout) && equalities_of(layout) > 0;
  return (is_structure || is_geometric) && run.second_order() != nullptr;
}

/// The methods that `automatic` tries, while each stalls.
std::vector<Method> plan_for(Run& run) {
  const Layout& layout = run.layout();
  if (run.options().sequence.printed) {
    return {Method::dual};
  }
  std::vector<Method> plan{Method::dual};
  if (fits_reduced_gradient(layout)) {
    plan.insert(suits_convex_sequence(layout) ? plan.end() : plan.begin(), Method::reduced_gradient);
  }
  if (suits_newton(run)) {
    plan.insert(plan.begin(), Method::newton);
  }
  return plan;
}

/// The method's ending, with any claim of infeasibility put to the proof.
Ending solve_with_restoration(Method method, Run& run, std::span<const double> start) {
  constexpr int most_restarts = 2;
  Ending ending = solve_by(method, run, start);
  const bool is_iterative = method != Method::qp && method != Method::interpolation;
  const Solver search = [&](Run& inner, std::span<const double> from) {
    const bool is_large = inner.layout().has_remainder && suits_newton(inner);
    return solve_by(is_large ? Method::newton : Method::dual, inner, from);
  };
  for (int restarts = 0; is_iterative && !run.has_been_feasible() &&
                         (ending.status == Status::infeasible || ending.status == Status::stalled);
       ++restarts) {
    const Restoration found = restarts < most_restarts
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
    ending = solve_by(method, run, found.feasible);
  }
  return ending;
}

/// A flat model is often far from convex, so that one method's `infeasible` may be local.
bool deserves_other_method(Status status, const Layout& layout) {
  return status == Status::stalled || (status == Status::infeasible && is_flat(layout));
}

Ending solve_by_plan(Run& run, std::span<const Method> plan, std::span<const double> start) {
  Ending ending = solve_with_restoration(plan[0], run, start);
  for (const Method method : plan.subspan(1)) {
    if (!deserves_other_method(ending.status, run.layout())) {
      break;
    }
    const Iterate reached = run.best();
    const bool was_infeasible = ending.status == Status::infeasible;
    Ending next = solve_with_restoration(
        method, run, was_infeasible || reached.point.x.empty() ? start : reached.point.x);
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
Ending challenge_optimum(Run& run, std::span<const Method> plan) {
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
        found.point.objective > claimed.point.objective - 1e-2 * std::max(claimed.scale, found.scale)) {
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

Ending solve_by_chosen_method(Run& run) {
  const Method method = run.options().method;
  const std::vector<Method> plan = method == Method::automatic ? plan_for(run) : std::vector{method};
  const Ending ending = solve_by_plan(run, plan, run.layout().start);
  return ending.status == Status::optimal && method != Method::qp ? challenge_optimum(run, plan)
                                                                  : ending;
}

}  // namespace corbel::detail
