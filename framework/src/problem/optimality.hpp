#pragma once

#include <span>
#include <vector>

#include "problem/problem.hpp"

namespace corbel::detail {

/// The largest violation of a row, relative to its size.
double max_violation(const Layout& layout, const Point& point);

/// ∇f + Jᵀ multipliers, from the derivatives that the point holds.
void lagrangian_gradient(const Layout& layout, const Point& point,
                         std::span<const double> multipliers, std::vector<double>& gradient);

/// A point with multipliers, and the complete ∇f and ∇L there.
struct Candidate {
  const Point& point;
  std::span<const double> multipliers;
  std::span<const double> objective_gradient;
  std::span<const double> lagrangian;
};

/// How the slopes change near a point. An empty list stands for zeros.
struct Curvature {
  /// For each variable, Σ |∂²/∂x ∂y| times the `probe_size` of y: of f, and of L.
  std::vector<double> objective{};
  std::vector<double> lagrangian{};
  /// Whether ∂L/∂x changes sign within the variable's own size.
  std::vector<char> turns{};
};

/// The Kuhn-Tucker test. It has no units and no memory.
///
/// The residual is the first-order gain that is still on offer, over the objective's scale S:
///
///     gain = Σ |∂L/∂x| min(room, reach) + Σ |multiplier · g|,     S = Σ |x ∂f/∂x| + floor.
///
/// The room is the way downhill to the bound. The reach is |x|, or if that is more, the move that
/// changes the terms of ∂L/∂x by a variable's mean share of S. So a variable that is small now is
/// judged by what it could become. Only curvature can show that the reach is less than that, or
/// give S its floor at an unconstrained optimum.
class OptimalityTest {
 public:
  struct Residuals {
    double full = 0;
    /// With every reach at |x|. It is never the larger.
    double local = 0;
    double scale = 0;
  };
  /// A variable whose reach beyond its own size makes the test fail.
  struct Suspect {
    Index variable = 0;
    double reach = 0;
  };

  explicit OptimalityTest(const Layout& layout);

  [[nodiscard]] Residuals residuals(const Candidate& candidate, const Curvature& curvature);
  /// Of the latest `residuals`.
  [[nodiscard]] std::vector<Suspect> suspects(const Candidate& candidate, double tolerance) const;

  /// The magnitude against which a change of the variable is large or small: its value, with a
  /// floor from its start or its bounds if it can reach 0.
  [[nodiscard]] double size_of(Index variable, double value) const;
  /// The same with a much lower floor, so that a far start does not flatter the curvature.
  [[nodiscard]] double probe_size(Index variable, double value) const;
  /// How far a variable can move against this slope.
  [[nodiscard]] double room_of(Index variable, double value, double slope) const;

 private:
  [[nodiscard]] double scale_of(const Candidate& candidate, const Curvature& curvature) const;
  void add_up_terms(const Candidate& candidate, double scale);

  const Layout& layout_;
  std::vector<double> least_size_;
  /// For each variable: the magnitudes of the terms of ∂L/∂x, how much of L they can change, and
  /// the reach.
  std::vector<double> terms_;
  std::vector<double> stakes_;
  std::vector<double> reach_;
  double scale_ = 0;
};

}  // namespace corbel::detail
