#pragma once

#include <limits>
#include <span>
#include <vector>

#include "approximation/move_limits.hpp"
#include "approximation/subproblem.hpp"
#include "problem/run.hpp"

namespace corbel::detail {

/// Fills a neighbour's row whose slopes are not known.
constexpr double unknown_slope = std::numeric_limits<double>::quiet_NaN();

/// What a linearization is made from, in the user's units.
struct Expansion {
  const Point& here;
  /// A neighbour, to whose slopes the curvatures are fitted; or none.
  const Point* neighbour = nullptr;
  std::span<const double> multipliers{};
};

/// Convex linearization: turns values and gradients into a subproblem, and its answer back.
///
/// Variables are normalized by their size, t = (x − x₀)/size, and functions by their slopes, so no
/// units remain. A term starts as in the plain method, linear in x where it rises and in 1/x where
/// it falls, and takes its curvature from the neighbour's slope as far as the move there shows it.
class Linearization {
 public:
  /// With `rows_by_size`, a row is divided by the larger of its sides, as in the thesis.
  Linearization(const Layout& layout, const Run& run, bool rows_by_size);

  /// Must be called whenever the layout's rows have changed.
  void take_rows();
  void build(const Expansion& expansion, const MoveLimits& limits);
  /// Drops the curvature that is carried over from earlier points.
  void forget();
  [[nodiscard]] Subproblem& subproblem() { return problem_; }
  [[nodiscard]] const Subproblem& subproblem() const { return problem_; }

  /// The step to start the subproblem from: no move, and these multipliers.
  void warm_start(std::span<const double> multipliers, Step& step) const;
  void multipliers_of(const Step& step, std::vector<double>& multipliers) const;
  /// The x that the step leads to: within the bounds, and exactly on those that it reaches.
  void destination(const Point& here, const Step& step, std::vector<double>& x) const;

  /// What a variable's change, the objective and a row are divided by.
  [[nodiscard]] std::span<const double> sizes() const { return sizes_; }
  [[nodiscard]] double objective_scale() const { return objective_scale_; }
  [[nodiscard]] double row_scale(Index row) const { return row_scales_[row]; }

 private:
  struct Function;

  void normalize(const Expansion& expansion, double reach);
  /// Writes the function's terms, before scaling. A curvature may come out negative.
  void fit(Function function, double* slopes, double* curvatures) const;
  void build_row(const Expansion& expansion, Index row);
  void fit_objective(const Expansion& expansion);
  void damp_objective(const Expansion& expansion, std::span<const double> damping);
  void scale_objective();

  const Layout& layout_;
  const Run& run_;
  bool rows_by_size_;
  Subproblem problem_;
  std::vector<double> sizes_;
  /// The square of the neighbour's t, and size/ψ' there; both 0 for a variable that has not moved.
  std::vector<double> neighbour_square_;
  std::vector<double> neighbour_weight_;
  /// The objective's last curvatures, in the user's units.
  std::vector<double> remembered_;
  std::vector<Index> all_variables_;
  std::vector<Index> curved_equalities_;
  std::vector<double> row_scales_;
  double objective_scale_ = 1;
};

}  // namespace corbel::detail
