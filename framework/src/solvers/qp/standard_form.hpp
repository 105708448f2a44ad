#pragma once

#include <span>
#include <vector>

#include "corbel/quadratic.hpp"
#include "solvers/algebra/columns.hpp"

namespace corbel::detail {

/// Minimize ½ xᵀDx + cᵀx with [A I] x = 0 and lower <= x <= upper, in balanced units.
/// Each row's slack is one more variable, and carries the row's bounds.
struct StandardForm {
  Columns matrix{};
  /// Both triangles, over the slacks too. It has no columns at all in a linear program.
  Columns hessian{};
  std::vector<double> cost{};
  std::vector<double> lower{};
  std::vector<double> upper{};
  /// The user's value of each variable is this times the form's. The objective is the same.
  std::vector<double> unit{};
  /// The largest entry of the Hessian.
  double curvature = 0;

  [[nodiscard]] Index size() const { return matrix.columns(); }
  [[nodiscard]] Index rows() const { return matrix.rows(); }
  [[nodiscard]] Index first_slack() const { return size() - rows(); }

  /// product = D v
  void apply_hessian(std::span<const double> v, std::vector<double>& product) const;
  [[nodiscard]] double objective(std::span<const double> x) const;
};

StandardForm to_standard_form(const QuadraticProgram& program);

}  // namespace corbel::detail
