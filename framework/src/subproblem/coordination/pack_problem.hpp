#pragma once

#include <span>
#include <vector>

#include "subproblem/coordination/lane_math.hpp"

namespace corbel::detail {

/// The problems of a pack of children, for given prices and variables of the coordinator:
///
///   minimize  Σ (a t + c ψ(t)) + d KS(0, g₁, ..., gₘ)   within the bounds.
///
/// The first sum holds a child's cost at those prices. KS = (1/ρ) ln Σ w exp(ρ g) takes in the
/// child's own rows and a row that is always 0, which makes it a smooth form of the exact penalty
/// d max(0, g). The rows' multipliers are d times their softmax.
///
/// This is the working memory, which serves one pack after another.
class PackProblem {
 public:
  /// Sets the sizes. The members below are then to be filled.
  void reshape(const PackLayout& layout);

  /// Newton's method, until each child's gradient and step are within `tolerance` of its scale.
  /// Afterwards all results are those of `t`. Returns false if some child did not get there.
  bool minimize(double tolerance);

  /// Of the objective, between two columns.
  Lanes& hessian(Index a, Index b) { return hessian_[a * columns_ + b]; }
  /// x = L⁻¹ x, for the factors L D Lᵀ of the Hessian of the own variables that are free.
  void substitute(std::span<Lanes> x) const;
  [[nodiscard]] const Lanes& inverse_pivot(Index i) const { return factors_[i * variables_ + i]; }

  double rho = 0;
  double elastic_cost = 0;
  /// The least that counts as the scale of a child's gradient.
  double least_scale = 0;
  /// By column. The first are the own variables, to which the other lists by column are confined.
  std::span<Lanes> t;
  std::span<const Lanes> beta;
  std::span<const Lanes> lower;
  std::span<const Lanes> upper;
  std::vector<Lanes> cost_slopes;
  std::vector<Lanes> cost_curvatures;
  /// By row, or by row and column. The weights' logarithms end with that of the row 0.
  std::span<const Lanes> constants;
  std::span<const Lanes> slopes;
  std::span<const Lanes> curvatures;
  std::span<const Lanes> log_weights;

  /// The results. `direction` is the Newton step that is left, and `is_free` is 1 or 0.
  std::vector<Lanes> psi;
  std::vector<Lanes> psi_slope;
  std::vector<Lanes> gradient;
  std::vector<Lanes> direction;
  std::vector<Lanes> is_free;
  /// The rows' values, their multipliers, and the logarithms of their softmax but for a constant.
  std::vector<Lanes> values;
  std::vector<Lanes> multipliers;
  std::vector<Lanes> exponents;

 private:
  /// Each child's line search.
  struct Search {
    Lanes length;
    Lanes first_slope;
    /// What Newton's steps are stretched by, while they fall short on an exponential's flank.
    Lanes stretch;
    /// 1 where the last trial was refused, and where the child has converged.
    Lanes refused;
    Lanes done;
  };

  void evaluate();
  void aggregate();
  void find_hessian();
  void factor();
  void find_direction();
  void judge_trial(Search& search);
  void begin_searches(Search& search, double tolerance);
  [[nodiscard]] Lanes longest_step(const Search& search, const Lanes& slope) const;

  Index variables_ = 0;
  Index columns_ = 0;
  Index rows_ = 0;
  std::vector<Lanes> psi_curvature_;
  std::vector<Lanes> jacobian_;
  /// Of the rows' slopes, weighted by their softmax.
  std::vector<Lanes> mean_slope_;
  std::vector<Lanes> hessian_;
  std::vector<Lanes> factors_;
  std::vector<Lanes> origin_;
  std::vector<Lanes> line_;
};

}  // namespace corbel::detail
