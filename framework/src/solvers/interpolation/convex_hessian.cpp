#include "solvers/interpolation/convex_hessian.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

namespace corbel::detail {
namespace {

using Eigen::MatrixXd;
using Variant = InterpolationOptions::Variant;

/// Cholesky's elimination, passing over each variable whose pivot is not positive (I.18). Returns
/// what is left of the matrix, which is 0 outside those variables, and lists them.
MatrixXd strike_out(MatrixXd matrix, std::vector<Eigen::Index>& struck) {
  const Eigen::VectorXd diagonal = matrix.diagonal();
  for (Eigen::Index k = 0; k < matrix.rows(); ++k) {
    if (matrix(k, k) > 1e-10 * std::abs(diagonal[k])) {
      const Eigen::VectorXd column = matrix.col(k) / std::sqrt(matrix(k, k));
      matrix.noalias() -= column * column.transpose();
    } else {
      struck.push_back(k);
    }
  }
  return matrix;
}

MatrixXd made_convex(const MatrixXd& matrix, Variant variant) {
  std::vector<Eigen::Index> struck;
  const MatrixXd left = strike_out(matrix, struck);
  if (struck.empty()) {
    return matrix;
  }
  if (variant == Variant::full) {
    const Eigen::SelfAdjointEigenSolver<MatrixXd> spectrum(matrix);
    const MatrixXd scaled =
        spectrum.eigenvectors() * spectrum.eigenvalues().cwiseAbs().asDiagonal();
    return scaled * spectrum.eigenvectors().transpose();
  }
  // A struck variable is held by a stiff spring, or follows its slope with the others adapting.
  MatrixXd convex = matrix - left;
  for (const Eigen::Index k : struck) {
    convex(k, k) += variant == Variant::partial ? 1e8 * matrix.norm() : std::abs(left(k, k));
  }
  return convex;
}

}  // namespace

std::vector<double> convex_hessian(const std::vector<double>& hessian,
                                   const std::vector<double>& active, std::size_t n,
                                   Variant variant) {
  const auto size = static_cast<Eigen::Index>(n);
  const MatrixXd matrix = Eigen::Map<const MatrixXd>(hessian.data(), size, size);
  std::vector<Eigen::Index> struck;
  strike_out(matrix, struck);
  if (struck.empty()) {
    return hessian;
  }

  // New coordinates: first how far each bound variable is from where the constraints put it, then
  // the free variables.
  MatrixXd to_new = MatrixXd::Identity(size, size);
  MatrixXd to_old = to_new;
  Eigen::Index bound = 0;
  if (!active.empty()) {
    const auto count = static_cast<Eigen::Index>(active.size() / n);
    Eigen::ColPivHouseholderQR<MatrixXd> qr(
        MatrixXd(Eigen::Map<const MatrixXd>(active.data(), size, count).transpose()));
    bound = qr.setThreshold(1e-8).rank();
    MatrixXd dependence = qr.matrixR().topRightCorner(bound, size - bound);
    qr.matrixR()
        .topLeftCorner(bound, bound)
        .triangularView<Eigen::Upper>()
        .solveInPlace(dependence);
    to_new.topRightCorner(bound, size - bound) = dependence;
    to_old.topRightCorner(bound, size - bound) = -dependence;
    to_new = to_new * qr.colsPermutation().transpose();
    to_old = qr.colsPermutation() * to_old;
  }

  const Eigen::Index free = size - bound;
  const MatrixXd reduced = to_old.transpose() * matrix * to_old;
  MatrixXd convex = MatrixXd::Zero(size, size);
  convex.topLeftCorner(bound, bound) =
      made_convex(reduced.topLeftCorner(bound, bound), Variant::full);
  convex.bottomRightCorner(free, free) =
      made_convex(reduced.bottomRightCorner(free, free), variant);
  MatrixXd result = to_new.transpose() * convex * to_new;
  // Rounding errors must not leave an eigenvalue below 0.
  result.diagonal().array() += 1e-15 * result.norm();
  return {result.data(), result.data() + result.size()};
}

}  // namespace corbel::detail
