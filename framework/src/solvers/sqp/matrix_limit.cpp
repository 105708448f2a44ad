#include "solvers/sqp/matrix_limit.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numbers>

namespace corbel::detail::sqp {
namespace {

using Eigen::MatrixXd;
using Modes = Eigen::SelfAdjointEigenSolver<MatrixXd>;

MatrixXd power(const MatrixXd& matrix, double exponent) {
  const Modes modes(matrix);
  const Eigen::VectorXd values =
      modes.eigenvalues().cwiseMax(1e-16 * modes.eigenvalues().maxCoeff()).array().pow(exponent);
  return modes.eigenvectors() * values.asDiagonal() * modes.eigenvectors().transpose();
}

double fall_of(const MatrixXd& matrix, const MatrixXd& step) {
  const MatrixXd root = power(matrix, -0.5);
  return -Modes(MatrixXd(root * step * root)).eigenvalues()[0];
}

}  // namespace

Eigen::VectorXd packed(const MatrixXd& matrix) {
  Eigen::VectorXd vector(matrix.rows() * (matrix.rows() + 1) / 2);
  for (Eigen::Index a = 0, k = 0; a < matrix.rows(); ++a) {
    for (Eigen::Index b = 0; b <= a; ++b) {
      vector[k++] = a == b ? matrix(a, a) : std::numbers::sqrt2 * matrix(a, b);
    }
  }
  return vector;
}

MatrixXd unpacked(const Eigen::VectorXd& vector) {
  const auto size = static_cast<Eigen::Index>(std::sqrt(2 * vector.size()));
  MatrixXd matrix(size, size);
  for (Eigen::Index a = 0, k = 0; a < size; ++a) {
    for (Eigen::Index b = 0; b <= a; ++b) {
      matrix(a, b) = matrix(b, a) = vector[k++] / (a == b ? 1 : std::numbers::sqrt2);
    }
  }
  return matrix;
}

MatrixXd MatrixPair::scaling() const {
  const MatrixXd root = power(value, 0.5);
  const MatrixXd middle = root * power(root * multiplier * root, -0.5) * root;
  const Eigen::Index size = value.rows() * (value.rows() + 1) / 2;
  MatrixXd found(size, size);
  for (Eigen::Index k = 0; k < size; ++k) {
    found.col(k) = packed(middle * unpacked(Eigen::VectorXd::Unit(size, k)) * middle);
  }
  return found;
}

Eigen::VectorXd MatrixPair::target(double centre) const {
  return packed(centre * power(multiplier, -1) - value);
}

double MatrixPair::reach() const {
  return 1 / std::max({fall_of(value, value_step), fall_of(multiplier, multiplier_step), 1e-3});
}

double MatrixPair::gap_after(double length) const {
  return (value + length * value_step).cwiseProduct(multiplier + length * multiplier_step).sum();
}

}  // namespace corbel::detail::sqp
