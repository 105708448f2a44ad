#pragma once

#include <cstdint>
#include <vector>

#include "solvers/qp/plan.hpp"

namespace corbel::detail {

/// The iterations of the adapted method (Medjdoub 2012, 2.2.6), from a feasible plan with
/// E(J_S) = 0. Every variable outside the support heads for the bound that its estimate points to,
/// all at once, and the support changes on the way so that no estimate changes sign. When they
/// arrive, the plan is optimal. A bound that is infinite or far off takes several sweeps, each of
/// which reaches further.
///
/// Estimates are only ever updated, so raising one is the same as changing a cost. Those that are 0
/// at a bound are raised a little, each by its own amount, which keeps degenerate steps from
/// cycling. A later sweep, from fresh estimates, corrects what that has cost.
class Sweep {
 public:
  enum class State { under_way, ended, unbounded };

  /// `perturbation` is the size of those changes, relative to the gradient's largest term.
  /// No variable outside the support moves further than `reach`.
  Sweep(Plan& plan, double perturbation, double reach);

  /// One change of plan, and one of support.
  State step();

 private:
  void find_direction();
  /// The first estimate outside the support to reach 0 as E moves at `rates`.
  RatioTest::Block first_sign_change(const std::vector<double>& rates, double noise);
  void move_estimates(const std::vector<double>& rates, double step);
  /// Takes j, which has met a bound, out of the support. False if nothing can take its place.
  bool retire(Index j);
  /// Takes the rest of the step, and lands on the bounds exactly.
  void arrive();
  [[nodiscard]] bool descends() const;

  Plan& plan_;
  /// The sign that each estimate outside the support keeps: 1 at or towards the lower bound, -1
  /// the upper, and 0 for a variable at rest between them.
  std::vector<std::int8_t> signs_;
  std::vector<double> nudges_;
  /// l, and δ = Ml.
  std::vector<double> direction_;
  std::vector<double> drift_;
  std::vector<double> rates_;
  double remaining_ = 1;
  /// Whether every bound ahead is infinite.
  bool is_ray_ = true;
};

}  // namespace corbel::detail
