#pragma once

#include <array>

#include "solvers/newton/filter.hpp"
#include "solvers/newton/kkt_solver.hpp"

namespace corbel::detail::newton {

/// The slacks t and multipliers z of the barrier problem
///
///     minimize f − μ Σ log t − μ Σ log(distance to a bound)   with   r + t = 0,
///
/// in which an equality has no slack, and the Newton step of its primal-dual equations t z = μ.
class Barrier {
 public:
  /// How far the barrier problem's Kuhn-Tucker conditions are from holding.
  struct Error {
    double largest = 0;
    double norm = 0;
  };
  struct Lengths {
    double primal = 1;
    double dual = 1;
  };

  /// Centres the multipliers at a position, with slacks of at least `least_slack`.
  Barrier(const Layout& layout, const ScaledModel& model, const Position& here, double parameter,
          double least_slack);

  /// μ.
  [[nodiscard]] double parameter() const { return parameter_; }
  void set_parameter(double parameter) { parameter_ = parameter; }
  /// The number of products t z.
  [[nodiscard]] Index pairs() const { return pairs_; }
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

  [[nodiscard]] Error error(const Position& here, const Derivatives& derivatives) const;
  [[nodiscard]] KktEquations equations(const Position& here, const Derivatives& derivatives) const;

  /// Completes a step with the slacks and the bounds' multipliers. Gives the longest lengths that
  /// keep a fraction of the way to the boundary.
  Lengths aim(const Position& here, const KktStep& step);
  /// The change of the barrier function along that step, to first order.
  [[nodiscard]] double slope(const Position& here, const Derivatives& derivatives,
                             const KktStep& step) const;
  /// At a position that lies `length` along the step.
  [[nodiscard]] Filter::Measures measure(const Position& position, double length) const;
  void advance(const Position& position, const KktStep& step, Lengths lengths);

 private:
  /// The lower bounds or the upper ones.
  struct Side {
    double sign = 1;
    Vector bounds{};
    Vector multipliers{};
    Vector changes{};

    [[nodiscard]] double distance(const Position& position, Index i) const {
      return sign * (position.variables[i] - bounds[i]);
    }
  };

  /// Calls use(side, variable) for each finite bound.
  template <class Sides, class Use>
  static void for_each_bound(Sides& sides, Use&& use);
  [[nodiscard]] bool has_slack(Index row) const { return kinds_[row] == RowKind::inequality; }
  [[nodiscard]] double slack_at(const Position& position, Index row, double length) const;
  [[nodiscard]] Vector dual_residual(const Derivatives& derivatives) const;

  const std::vector<RowKind>& kinds_;
  const ScaledModel& model_;
  double parameter_;
  Index pairs_ = 0;
  Vector slacks_;
  Vector slack_changes_;
  Vector multipliers_;
  std::array<Side, 2> sides_;
};

}  // namespace corbel::detail::newton
