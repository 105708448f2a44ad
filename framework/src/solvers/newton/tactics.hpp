#pragma once

namespace corbel::detail::newton {

/// How boldly the barrier's path is followed.
struct Tactics {
  /// A row is the logarithm of demand over capacity down to this ratio, and linear below it.
  double knee;
  /// A barrier problem counts as solved once its error is this many times μ: Ipopt's κ_ε.
  double barrier_tolerance;
  /// A residual that GMRES leaves would send a variable with no curvature far away. This part of
  /// the accuracy joins the diagonal, as in Levenberg and Marquardt's method.
  double damping;
  /// Whether inexact steps keep to a trust region. A truss's bars gain more by longer moves.
  bool has_trust_region;
  /// Below this μ, no row leaves the working set any more.
  double settled_parameter;
};

inline constexpr Tactics usual_tactics{1, 30, 0.3, false, 1e-3};
/// Where rows come in runs of near copies, they take turns at being the highest. One that was
/// dropped comes back.
inline constexpr Tactics crowded_tactics{0.3, 100, 3, true, 1};

}  // namespace corbel::detail::newton
