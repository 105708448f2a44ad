#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

/// Whether another method will finish what the sequence cannot.
enum class Successor { none, newton };

/// The sequence of convex linearizations (Fleury and Braibant's CONLIN, with fitted curvature as in
/// Svanberg's MMA), with its subproblems solved by `dual` or `ks`.
///
/// With a successor, a model whose Jacobian is not formed gets fewer exact gradients, and the
/// sequence ends as `stalled` where it is no longer the cheaper method.
Ending solve_by_convex_sequence(Run& run, std::span<const double> start, Method method,
                                Successor successor = Successor::none);

}  // namespace corbel::detail
