#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/algebra/basis.hpp"
#include "solvers/algebra/triangle.hpp"
#include "solvers/qp/standard_form.hpp"

namespace corbel::detail {

/// The support J_P = {J_B, J_S} with its factors. The columns J_B of the matrix are independent,
/// so the directions Z along the rows follow from the other variables; M = ZᵀDZ is positive
/// definite over J_S.
class Support {
 public:
  enum class Role : std::uint8_t { outside, constraints, objective };

  /// Takes what it can of both sets, and completes J_B with slacks.
  Support(const StandardForm& form, const QuadraticSupport& wanted);

  [[nodiscard]] Role role(Index j) const { return roles_[j]; }
  [[nodiscard]] const std::vector<Index>& of_objective() const { return objective_; }
  [[nodiscard]] QuadraticSupport sets() const;

  /// Sets v(J_B) so that [A I] v = 0.
  void complete(std::span<double> v) const;
  /// A gradient g becomes its estimates E = g - Aᵀu, for the potentials u that make E(J_B) = 0.
  void reduce(std::span<double> gradient) const;
  /// Sets l(J_S) = -M⁻¹ E(J_S), and completes l.
  void cancel(std::span<const double> estimates, std::span<double> direction) const;
  /// How fast variable j of J_B moves with each variable outside J_B.
  void dependence(Index j, std::vector<double>& rates) const;

  /// Puts j into J_S. If M would be singular, it is regularized where `must`, else j stays out.
  void enter(Index j, bool must);
  /// Takes j out of J_S.
  void leave(Index j);
  /// Puts `entering` into J_B, and gives its former role to `leaving`, of that `dependence`.
  void exchange(Index leaving, Index entering, std::span<const double> rates);
  /// Factorizes J_B anew if that is due. False if it has become singular, which spoils the support.
  bool refresh();

 private:
  const StandardForm& form_;
  Basis basis_;
  std::vector<Role> roles_;
  std::vector<Index> objective_;
  Triangle factor_;
  mutable std::vector<double> by_row_;
};

}  // namespace corbel::detail
