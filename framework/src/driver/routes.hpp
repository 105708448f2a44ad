#pragma once

#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// A way of solving: the methods, with Newton's in its two forms.
enum class Route { dual, ks, reduced_gradient, interpolation, qp, interior_point, sqp };

/// The routes to take in turn, while each stalls: for the method of the options, or those that
/// suit the problem.
std::vector<Route> routes_for(Run& run, Method method);

/// Whether `auto` first tries SQP, ahead of those routes. It takes a fraction of the reduced
/// gradient's analyses, but is not as sure.
bool opens_with_sqp(Run& run, std::span<const Route> routes);

Ending solve_by(Route route, Run& run, std::span<const double> start);

}  // namespace corbel::detail
