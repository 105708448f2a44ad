#include "driver/routes.hpp"

#include <algorithm>

#include "solvers/interpolation/solve_by_interpolation.hpp"
#include "solvers/newton/newton.hpp"
#include "solvers/qp/solve_by_qp.hpp"
#include "solvers/reduced_gradient/reduced_gradient.hpp"
#include "solvers/sequence/convex_sequence.hpp"
#include "solvers/sqp/sqp.hpp"

namespace corbel::detail {
namespace {

Index equalities_of(const Layout& layout) {
  return static_cast<Index>(
      std::count(layout.kinds.begin(), layout.kinds.end(), RowKind::equality));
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
  if (!layout.hierarchy.is_flat()) {
    return 2 * equalities_of(layout) < layout.variables();
  }
  return equalities_of(layout) == 0 && (is_large || is_positive(layout));
}

/// Its models are dense.
bool fits_sqp(const Layout& layout) {
  constexpr Index most_variables = 400;
  return layout.variables() <= most_variables;
}

/// The form of Newton's method that is the quicker, and then the other. The interior-point form
/// takes more analyses, each of which costs less.
std::vector<Route> newton_routes(const Layout& layout) {
  constexpr Index few_variables = 60;
  // Eigenvalues make each analysis dearer.
  constexpr Index few_with_spectra = 150;
  if (!fits_sqp(layout)) {
    return {Route::interior_point};
  }
  return layout.variables() <= (layout.has_spectra ? few_with_spectra : few_variables)
             ? std::vector{Route::sqp, Route::interior_point}
             : std::vector{Route::interior_point, Route::sqp};
}

/// A structure's sizes act together, which a separable model cannot show. Nor can it follow
/// equalities, but a flat model of positive variables is nearly convex in logarithms.
bool suits_newton(Run& run) {
  const Layout& layout = run.layout();
  const bool is_geometric =
      layout.hierarchy.is_flat() && is_positive(layout) && equalities_of(layout) > 0;
  return (layout.has_state || is_geometric) && run.second_order() != nullptr;
}

std::vector<Route> automatic_routes(Run& run) {
  const Layout& layout = run.layout();
  if (run.options().sequence.printed) {
    return {Route::dual};
  }
  std::vector<Route> routes = suits_newton(run) ? newton_routes(layout) : std::vector<Route>();
  const bool has_both = fits_reduced_gradient(layout);
  if (has_both && !suits_convex_sequence(layout)) {
    routes.insert(routes.end(), {Route::reduced_gradient, Route::dual});
  } else if (routes.empty() || fits_sqp(layout)) {
    routes.push_back(Route::dual);
    routes.resize(routes.size() + (has_both ? 1 : 0), Route::reduced_gradient);
  }
  return routes;
}

/// A separable model cannot follow a narrow valley, such as an aggregate of stresses makes. With no
/// second derivatives, the reduced gradient learns its curvature. `auto` has that route anyway.
Ending finish_by_reduced_gradient(Run& run, Ending stalled) {
  const Options& options = run.options();
  const bool fits = fits_sqp(run.layout()) && fits_reduced_gradient(run.layout());
  if (!fits || options.method == Method::automatic || options.sequence.printed ||
      options.ks.printed || !run.has_been_feasible()) {
    return stalled;
  }
  Ending last = solve_by_reduced_gradient(run, std::vector(run.best().point.x));
  return last.status == Status::stalled || last.status == Status::evaluation_failed ? stalled
                                                                                    : last;
}

/// The last stretch may be Newton's, where the sequence is slow or has come to rest.
Ending solve_by_sequence(Run& run, std::span<const double> start, Method method) {
  const auto has_successor = [&] {
    const Options& options = run.options();
    return !options.sequence.printed && !(method == Method::ks && options.ks.printed) &&
           run.second_order() != nullptr;
  };
  const Layout& layout = run.layout();
  Ending ending = solve_by_convex_sequence(
      run, start, method,
      layout.has_state && has_successor() ? Successor::newton : Successor::none);
  if (ending.status != Status::stalled) {
    return ending;
  }
  if (!has_successor()) {
    return finish_by_reduced_gradient(run, ending);
  }
  const NewtonStart kind = run.history().size() > 1 ? NewtonStart::near_optimum : NewtonStart::cold;
  for (const Route route : newton_routes(layout)) {
    const std::vector<double> reached =
        run.best().violation < 0.01 ? run.best().point.x : run.last_x();
    Ending last =
        route == Route::sqp ? solve_by_sqp(run, reached) : solve_by_newton(run, reached, kind);
    if (last.status != Status::stalled && last.status != Status::evaluation_failed) {
      return last;
    }
    ending = ending.message.empty() ? Ending{Status::stalled, last.message} : ending;
  }
  return ending;
}

}  // namespace

std::vector<Route> routes_for(Run& run, Method method) {
  switch (method) {
    case Method::automatic:
      return automatic_routes(run);
    case Method::dual:
      return {Route::dual};
    case Method::ks:
      return {Route::ks};
    case Method::reduced_gradient:
      return {Route::reduced_gradient};
    case Method::interpolation:
      return {Route::interpolation};
    case Method::qp:
      return {Route::qp};
    default:
      return fits_sqp(run.layout()) ? std::vector{Route::interior_point, Route::sqp}
                                    : std::vector{Route::interior_point};
  }
}

bool opens_with_sqp(Run& run, std::span<const Route> routes) {
  constexpr Index few_variables = 60;
  const Layout& layout = run.layout();
  return run.options().method == Method::automatic && routes[0] == Route::reduced_gradient &&
         layout.variables() <= few_variables && run.second_order() != nullptr;
}

Ending solve_by(Route route, Run& run, std::span<const double> start) {
  switch (route) {
    case Route::reduced_gradient:
      return solve_by_reduced_gradient(run, start);
    case Route::interpolation:
      return solve_by_interpolation(run, start);
    case Route::qp:
      return solve_by_qp(run, start);
    case Route::interior_point:
      return solve_by_newton(run, start);
    case Route::sqp:
      return solve_by_sqp(run, start);
    default:
      return solve_by_sequence(run, start, route == Route::ks ? Method::ks : Method::dual);
  }
}

}  // namespace corbel::detail
