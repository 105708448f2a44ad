#pragma once

#include <array>

#include "solvers/newton/filter.hpp"
#include "solvers/newton/kkt_solver.hpp"

namespace corbel::detail::newton {

/// The slacks t and multipliers z of the barrier problem
///
///     minimize f − μ Σ log t − μ Σ log(distance to a bound)   with   r + t = 0,
///
/// and the Newton step of its primal-dual equations t z = μ. An equality has no slack, and a row
/// outside the working set has neither slack nor multiplier.
///
/// Among many pairs, a few would cut every step short. So a step may overshoot the boundary by a
/// bounded factor, and those slacks, variables and multipliers are held back singly.
class Barrier {
 public:
  /// How far the barrier problem's Kuhn-Tucker conditions are from holding.
  struct Error {
    double largest = 0;
    double norm = 0;
  };

  /// A Newton step whose products t z aim at μ plus a correction. Those are by row, by lower and
  /// then by upper bound, and may be left out.
  struct Step : KktStep {
    Vector corrections{};

    [[nodiscard]] double correction(Index pair) const {
      return corrections.empty() ? 0 : corrections[pair];
    }
  };

  /// Centres the bounds' multipliers at a position. It has no rows until `retain`.
  Barrier(const Layout& layout, const ScaledModel& model, const Position& here, double parameter);

  /// μ.
  [[nodiscard]] double parameter() const { return parameter_; }
  void set_parameter(double parameter) { parameter_ = parameter; }
  /// The number of products t z.
  [[nodiscard]] Index pairs() const { return bounds_ + static_cast<Index>(inequalities_.size()); }
  /// Of the rows, and of the clusters' couplings.
  [[nodiscard]] std::span<const double> multipliers() const {
    return std::span(multipliers_).first(kinds_.size());
  }
  [[nodiscard]] std::span<const double> couplings() const {
    return std::span(multipliers_).subspan(kinds_.size() + 1);
  }

  /// Takes the working set. A row that joins is centred, with a slack of at least `least_slack`.
  void retain(const std::vector<char>& retained, const Position& here, double least_slack);
  /// As `fit_cluster_multipliers`, from derivatives that were weighed without couplings.
  Vector fit_clusters(const Position& here, const Derivatives& derivatives);

  [[nodiscard]] Error error(const Position& here, const Derivatives& derivatives) const;
  [[nodiscard]] KktEquations equations(const Position& here, const Derivatives& derivatives) const;

  /// Completes a step with the slacks and the bounds' multipliers, and gives its longest length.
  /// A cautious step keeps every slack and every distance to a bound positive by itself.
  double aim(const Position& here, const Step& step, bool is_cautious);
  /// For the step that was aimed last, raises the targets of the products that it would leave too
  /// small, and sets the equations' right side to what that adds. False if it leaves none negative.
  bool correct(const Position& here, Step& step, KktEquations& equations) const;
  /// The variables that lie `length` along a step.
  void move(const Position& here, const KktStep& step, double length, Vector& variables) const;
  /// The change of the barrier function along that step, to first order.
  [[nodiscard]] double slope(const Position& here, const Derivatives& derivatives,
                             const KktStep& step) const;
  /// At a position that lies `length` along the step.
  [[nodiscard]] Filter::Measures measure(const Position& position, double length) const;
  /// Steps to that position, from one that had this error.
  void advance(const Position& position, const Derivatives& derivatives, const KktStep& step,
               double length, const Error& error);

 private:
  /// The lower bounds or the upper ones.
  struct Side {
    double sign = 1;
    /// Where its corrections begin.
    Index first_pair = 0;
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
  /// What a slack, or a distance to a bound, keeps of itself in any step.
  [[nodiscard]] double least_left(double slack) const;
  [[nodiscard]] double slack_at(const Position& position, Index row, double length) const;
  [[nodiscard]] Vector dual_residual(const Derivatives& derivatives) const;
  void add_rows(const Position& here, KktEquations& equations) const;
  /// The norm of what holding the multipliers back would keep from their step.
  [[nodiscard]] double withheld(const KktStep& step) const;
  /// Makes each cluster's T and Z after a step diagonal again.
  void diagonalize(const Cluster& cluster, const KktStep& step, double length, Vector& multipliers);

  const std::vector<RowKind>& kinds_;
  const ScaledModel& model_;
  double parameter_;
  Index bounds_ = 0;
  /// Of the working set.
  std::vector<Index> inequalities_;
  std::vector<Index> equalities_;
  /// By row; 0 where there is none.
  Vector slacks_;
  Vector slack_changes_;
  /// By row of the lifted Jacobian.
  Vector multipliers_;
  std::array<Side, 2> sides_;
  double dual_length_ = 1;
  /// How much the last step may have coupled the clusters' modes.
  double surprise_ = 0;
};

}  // namespace corbel::detail::newton
