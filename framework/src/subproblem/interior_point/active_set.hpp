#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "subproblem/interior_point/normals.hpp"

namespace corbel::detail {

/// The short way through a subproblem with few variables: Newton's method, each step being a
/// quadratic problem that is solved by the dual active-set method of Goldfarb and Idnani.
///
/// It keeps the multipliers valid while it brings in one violated constraint after another, so
/// the constraints that were active last time make a start that usually needs no change.
class ActiveSet {
 public:
  [[nodiscard]] static bool suits(const Subproblem& problem);

  /// Starts from `step`. Returns false, with the step unchanged, if the rows need their elastic
  /// variables or Newton's method does not settle.
  bool solve(const Subproblem& problem, double accuracy, Step& step);

  /// See InteriorPointSolver. The constraints that are active in `answer` stay so.
  void factor_kkt(const Subproblem& problem, const Step& answer);
  void solve_kkt(std::span<const double> force, Step& response) const;

 private:
  using Vector = Normals::Vector;

  /// sign · row <= 0; or past the rows a variable's bound, the upper one for a positive sign.
  struct Constraint {
    Index item;
    double sign;
    double multiplier;
  };

  void start_from(const Subproblem& problem, const Step& step);
  /// Expands the problem at `t_`, and returns how far that is from optimal.
  double expand();
  /// Begins to watch the other rows that `t_` violates. Returns whether there are any.
  bool watch_violated();
  [[nodiscard]] std::span<const Index> watched() const { return {rows_.data(), watched_}; }
  void factor_active();
  /// Solves the quadratic problem for `y_` and the multipliers.
  bool solve_quadratic(double allowance);
  void minimize_on_active();
  [[nodiscard]] std::optional<Constraint> most_violated(double allowance) const;
  bool bring_in(Constraint entering);
  void release(Index position);
  void take_step();

  [[nodiscard]] bool is_equality(const Constraint& constraint) const;
  [[nodiscard]] double value_of(const Constraint& constraint) const;
  void normal_of(const Constraint& constraint, Vector& normal) const;

  const Subproblem* problem_ = nullptr;
  Index variables_ = 0;
  Vector t_{};
  /// The Newton step is scale · y, in which the Lagrangian's Hessian is the identity.
  Vector scale_{};
  Vector y_{};
  /// The objective's gradient with respect to y.
  Vector pull_{};
  /// All rows, with those near enough to their limits to be watched coming first.
  std::vector<Index> rows_;
  std::size_t watched_ = 0;
  std::vector<double> values_;
  std::vector<double> jacobian_;
  std::vector<Constraint> active_;
  Normals normals_;
};

}  // namespace corbel::detail
