#include "driver/choice.hpp"

#include <algorithm>

#include "solvers/interpolation/solve_by_interpolation.hpp"
#include "solvers/qp/solve_by_qp.hpp"
#include "solvers/reduced_gradient/reduced_gradient.hpp"
#include "solvers/sequence/convex_sequence.hpp"

namespace corbel::detail {
namespace {

Ending solve_by(Method method, Run& run, std::span<const double> start) {
  switch (method) {
    case Method::reduced_gradient:
      return solve_by_reduced_gradient(run, start);
    case Method::interpolation:
      return solve_by_interpolation(run, start);
    case Method::qp:
      return solve_by_qp(run, start);
    default:
      return solve_by_convex_sequence(run, start, method);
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
  const auto is_positive = [](double lower) { return lower > 0; };
  return equalities_of(layout) == 0 &&
         (is_large || std::all_of(layout.lower.begin(), layout.lower.end(), is_positive));
}

/// A flat model is often far from convex, so that one method's `infeasible` may be local.
bool deserves_other_method(Status status, const Layout& layout) {
  return status == Status::stalled || (status == Status::infeasible && is_flat(layout));
}

Ending solve_automatically(Run& run) {
  const Layout& layout = run.layout();
  if (!fits_reduced_gradient(layout) || run.options().sequence.printed) {
    return solve_by(Method::dual, run, layout.start);
  }
  const bool sequence_first = suits_convex_sequence(layout);
  Ending first =
      solve_by(sequence_first ? Method::dual : Method::reduced_gradient, run, layout.start);
  if (!deserves_other_method(first.status, layout)) {
    return first;
  }
  const std::vector<double> start = first.status == Status::stalled && !run.best().point.x.empty()
                                        ? run.best().point.x
                                        : layout.start;
  Ending second = solve_by(sequence_first ? Method::reduced_gradient : Method::dual, run, start);
  const bool adds_nothing = second.status == Status::stalled ||
                            second.status == Status::iteration_limit ||
                            second.status == first.status;
  const bool refutes_first =
      first.status == Status::infeasible && run.best().violation <= run.options().feasibility;
  return adds_nothing && !refutes_first ? first : second;
}

}  // namespace

Ending solve_by_chosen_method(Run& run) {
  const Method method = run.options().method;
  return method == Method::automatic ? solve_automatically(run)
                                     : solve_by(method, run, run.layout().start);
}

}  // namespace corbel::detail
