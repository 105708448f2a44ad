#pragma once

#include <random>

#include "problem/run.hpp"
#include "solvers/reduced_gradient/partition.hpp"

namespace corbel::detail::reduced {

/// The problem in units where variables and the rows' gradients are near 1: z holds the variables,
/// then one slack s for each row, with g + s = 0. Units are powers of two, so they round nothing.
/// It remembers its latest point, and never evaluates the same one twice in a row.
class ScaledProblem {
 public:
  explicit ScaledProblem(Run& run);

  [[nodiscard]] Run& run() const { return run_; }
  [[nodiscard]] const Layout& layout() const { return run_.layout(); }
  [[nodiscard]] Index variables() const { return layout().variables(); }
  [[nodiscard]] Index rows() const { return layout().rows(); }
  [[nodiscard]] bool is_linear(Index row) const {
    return !layout().linear.empty() && layout().linear[row];
  }

  /// Each tells whether the model has an answer; `failure` then says why not.
  bool evaluate(View z);
  bool differentiate();
  /// Evaluates and differentiates at x, in the user's units.
  bool visit(View x);
  [[nodiscard]] const Point& point() const { return point_; }
  [[nodiscard]] const Failure& failure() const { return failure_; }

  /// Adapts the units to a differentiated point. Returns each new unit over the old one.
  Vector rescale(const Point& point);

  /// z at a point, with each slack as near to −g as its bounds allow.
  [[nodiscard]] Vector position(const Point& point) const;
  [[nodiscard]] Box bounds() const;
  [[nodiscard]] Vector row_values(const Point& point) const;
  /// One value for each row, with those of inequalities raised to 0 at least.
  [[nodiscard]] Vector clip_inequalities(Vector values) const;
  [[nodiscard]] Vector violations(const Point& point) const {
    return clip_inequalities(row_values(point));
  }
  /// A gradient in x as one in z.
  [[nodiscard]] Vector scaled(Vector gradient) const;
  /// [J I].
  [[nodiscard]] Columns matrix(const Point& point) const;
  /// The gradient in z of objective_weight · f + weights · g, at the latest point.
  std::optional<Vector> gradient(double objective_weight, View weights);
  [[nodiscard]] Vector user_multipliers(Vector multipliers) const;

  /// The part of the bounds within `radius` of z. It is wider for a variable that is in no
  /// nonlinear row, as no linearization depends on it; `distance` measures in the same way.
  [[nodiscard]] Box region(View z, double radius) const;
  [[nodiscard]] double distance(View a, View b) const;
  [[nodiscard]] View reach() const { return reach_; }

  /// x, with each variable moved within its bounds by up to `fraction` of its size.
  Vector shaken(Vector x, double fraction);

 private:
  bool evaluate_unscaled(View x);
  [[nodiscard]] double size_of(Index variable, double value) const;
  [[nodiscard]] double unit_for(Index variable, double value) const;

  Run& run_;
  Vector units_;
  Vector reach_;
  Point point_;
  Failure failure_;
  bool has_value_ = false;
  bool has_derivatives_ = false;
  std::minstd_rand random_;
};

}  // namespace corbel::detail::reduced
