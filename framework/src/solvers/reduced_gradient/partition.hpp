#pragma once

#include <cstdint>
#include <vector>

#include "solvers/algebra/basis.hpp"
#include "solvers/algebra/ratio_test.hpp"
#include "solvers/reduced_gradient/box.hpp"
#include "solvers/reduced_gradient/reduced_hessian.hpp"

namespace corbel::detail::reduced {

/// Basic variables keep the constraints met, superbasic ones lead the search, and nonbasic ones
/// stay where they are: as a rule, on a bound.
enum class Role : std::uint8_t { nonbasic, superbasic, basic };

/// A point z of variables and slacks that moves on C z = constant within bounds, with the columns
/// of C = [J I] split as [B S N]. The basis and the reduced Hessian follow each change of roles.
class Partition {
 public:
  /// What a step may do with the variables that are nonbasic and on a bound.
  enum class Held : std::uint8_t { stay, may_leave };

  /// R is dense. Past this size, the variables take turns at being superbasic.
  static constexpr std::size_t most_superbasics = 2000;

  /// Takes new constraints and a new point. Roles and curvature carry over as far as they can.
  void reset(Columns matrix, Box bounds, Vector z);
  /// Each variable is from now on counted in a unit `factors[i]` times as large.
  void change_units(View factors);

  [[nodiscard]] const Columns& matrix() const { return matrix_; }
  [[nodiscard]] const Box& bounds() const { return bounds_; }
  [[nodiscard]] const Vector& z() const { return z_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(roles_.size()); }
  [[nodiscard]] Role role(Index i) const { return roles_[i]; }
  [[nodiscard]] bool is_on_bound(Index i) const;
  [[nodiscard]] bool is_held(Index i) const {
    return roles_[i] == Role::nonbasic && is_on_bound(i);
  }
  [[nodiscard]] const std::vector<Index>& superbasics() const { return superbasics_; }
  ReducedHessian& hessian() { return hessian_; }

  /// The multipliers π with g + Cᵀπ = 0 over the basic variables (19).
  [[nodiscard]] Vector multipliers(View gradient) const;
  /// g + Cᵀπ for every variable: (21) and (22).
  [[nodiscard]] Vector reduced_gradient(View gradient) const;
  /// The change of z that moves the basic variables alone and changes C z by `change`.
  [[nodiscard]] Vector basic_step(Vector change) const;
  /// The change of z that keeps C z and moves the superbasic variables by `step` (16).
  [[nodiscard]] Vector extend(View step) const;
  /// The row of B⁻¹ that belongs to a basic variable.
  [[nodiscard]] Vector inverse_row(Index basic) const;

  /// How far any variable moves, at most, when a variable that is not basic moves by 1.
  [[nodiscard]] double leverage(Index i) const;
  /// The bounds on a step from z.
  [[nodiscard]] Box step_limits(Held held) const;
  /// The first variable to meet `box` along `direction`.
  [[nodiscard]] RatioTest::Block first_obstacle(View direction, const Box& box) const;
  /// z + step · direction, with whatever comes within rounding of a bound put on it.
  [[nodiscard]] Vector point_along(View direction, double step) const;
  void move_to(Vector z) { z_ = std::move(z); }

  /// Makes a nonbasic variable superbasic.
  void release(Index i);
  /// Makes a variable nonbasic. If it is basic, a superbasic one takes its place.
  void hold(Index i);
  /// Swaps the roles of a basic and a superbasic variable.
  void exchange(Index basic, Index superbasic);
  /// Exchanges superbasic variables that move basic ones much faster than themselves.
  void improve_basis();
  /// The same for one variable. Tells whether it was exchanged.
  bool improve_basis_with(Index superbasic);

 private:
  [[nodiscard]] Vector solved_column(Index i) const;
  /// How fast a basic variable falls as each superbasic one rises: its row of B⁻¹S.
  [[nodiscard]] Vector dependence(Index basic) const;
  void factorize(std::span<const Index> candidates);

  Columns matrix_;
  Box bounds_;
  Vector z_;
  std::vector<Role> roles_;
  std::vector<Index> superbasics_;
  Basis basis_;
  ReducedHessian hessian_;
};

}  // namespace corbel::detail::reduced
