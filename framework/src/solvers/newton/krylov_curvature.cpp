#include "solvers/newton/krylov_curvature.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "numerics/vectors.hpp"

namespace corbel::detail::newton {
namespace {

using Eigen::MatrixXd;
using Modes = Eigen::SelfAdjointEigenSolver<MatrixXd>;

/// Combinations of the directions that are orthonormal. Those that nearly repeat others would show
/// only rounding, and are left out.
MatrixXd orthonormal_basis(const MatrixXd& gram) {
  constexpr double independence = 1e-8;
  const Eigen::VectorXd scale = (gram.diagonal().array() + 1e-300).rsqrt();
  const Modes axes(scale.asDiagonal() * gram * scale.asDiagonal());
  const auto rank = (axes.eigenvalues().array() > independence).count();
  return scale.asDiagonal() * axes.eigenvectors().rightCols(rank) *
         axes.eigenvalues().tail(rank).array().rsqrt().matrix().asDiagonal();
}

/// Raises the remedy to what mirrors one Ritz value. Variables with a typical share of the vector's
/// norm or more get the full amount, and the others less.
void mirror(double value, const Eigen::ArrayXd& shares, std::span<double> remedy) {
  constexpr double part_of_typical = 0.3;
  const Eigen::ArrayXd weights = (shares / (part_of_typical * shares.square().sum())).sqrt().min(1);
  Eigen::Map<Eigen::ArrayXd> known(remedy.data(), shares.size());
  known = known.max(-2 * value * weights / (weights * shares).sum());
}

}  // namespace

KrylovCurvature::Finding KrylovCurvature::examine(std::span<const double> metric) const {
  const auto count = std::ssize(directions_);
  Finding finding{.remedy = Vector(metric.size())};
  MatrixXd curvature(count, count);
  MatrixXd gram(count, count);
  Vector weighted(metric.size());
  for (Eigen::Index a = 0; a < count; ++a) {
    std::transform(metric.begin(), metric.end(), directions_[a].step.begin(), weighted.begin(),
                   std::multiplies());
    for (Eigen::Index b = 0; b <= a; ++b) {
      curvature(a, b) = curvature(b, a) = dot_product(directions_[a].step, directions_[b].product);
      gram(a, b) = gram(b, a) = dot_product(weighted, directions_[b].step);
    }
  }
  const MatrixXd basis = count > 0 ? orthonormal_basis(gram) : MatrixXd();
  if (basis.cols() == 0) {
    return finding;
  }
  const Modes ritz(MatrixXd(basis.transpose() * curvature * basis));
  finding.least = ritz.eigenvalues()[0];
  const auto size = std::ssize(metric);
  for (Eigen::Index k = 0; k < basis.cols() && ritz.eigenvalues()[k] < 0 && finding.is_negative();
       ++k) {
    const Eigen::VectorXd mix = basis * ritz.eigenvectors().col(k);
    Eigen::ArrayXd vector = Eigen::ArrayXd::Zero(size);
    for (Eigen::Index a = 0; a < count; ++a) {
      vector += mix[a] * Eigen::Map<const Eigen::ArrayXd>(directions_[a].step.data(), size);
    }
    mirror(ritz.eigenvalues()[k],
           vector.square() * Eigen::Map<const Eigen::ArrayXd>(metric.data(), size), finding.remedy);
  }
  return finding;
}

}  // namespace corbel::detail::newton
