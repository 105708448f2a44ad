#pragma once

#include <vector>

#include "subproblem/interior_point/path_point.hpp"

namespace corbel::detail {

/// Eliminates a family's own rows and variables from the Newton system, in every lane at once,
/// which leaves a small dense matrix and right-hand side on its links.
class ChildElimination {
 public:
  explicit ChildElimination(const Family& family);

  void factor(const Family& family, const NewtonSystem& system);
  /// The forward substitution.
  void reduce(const Family& family, NewtonSystem& system);
  /// The back substitution, given the parent's solution.
  void expand(const Family& family, NewtonSystem& system, const NewtonSystem& parent);

  /// What to add to the parent's matrix at links a >= b, and to its right-hand side.
  [[nodiscard]] double matrix(Index a, Index b) const { return matrix_[a * links_ + b]; }
  [[nodiscard]] double right_side(Index a) const { return right_side_[a]; }

 private:
  void assemble(const Family& family, const NewtonSystem& system);
  /// Takes the eliminated variables' share off that many columns of the links' matrix.
  template <Index columns>
  void update_links(Index first);
  /// The lanes of the panel's entry (row, column): own variables come first, then links.
  double* panel(Index row, Index column) { return panel_.data() + (row * own_ + column) * lanes_; }

  Index lanes_;
  Index links_;
  Index own_;
  Index order_;
  /// The own variables' columns of D + Jᵀ E⁻¹ J, bordered by the links. Once factored, L times the
  /// pivots, with the inverse pivots on the diagonal.
  std::vector<double> panel_;
  std::vector<double> matrix_;
  std::vector<double> right_side_;
};

}  // namespace corbel::detail
