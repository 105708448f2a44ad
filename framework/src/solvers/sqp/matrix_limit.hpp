#pragma once

#include <Eigen/Core>

namespace corbel::detail::sqp {

/// A symmetric matrix as a vector of its lower triangle, row by row, with √2 times each entry off
/// the diagonal. Inner products are the same in both forms.
Eigen::VectorXd packed(const Eigen::MatrixXd& matrix);
Eigen::MatrixXd unpacked(const Eigen::VectorXd& vector);

/// A positive definite matrix with its multiplier in an interior-point method, and a step of both.
/// The step has Nesterov and Todd's scaling: value_step = target − scaling × multiplier_step.
struct MatrixPair {
  Eigen::MatrixXd value{};
  Eigen::MatrixXd multiplier{};
  Eigen::MatrixXd value_step{};
  Eigen::MatrixXd multiplier_step{};

  /// On packed matrices.
  [[nodiscard]] Eigen::MatrixXd scaling() const;
  [[nodiscard]] Eigen::VectorXd target(double centre) const;
  /// How far along the step both stay definite.
  [[nodiscard]] double reach() const;
  [[nodiscard]] double gap_after(double length) const;
};

}  // namespace corbel::detail::sqp
