#include "solvers/newton/krylov_curvature.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <utility>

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

void KrylovCurvature::add(Vector direction, const Vector& product) {
  directions_.push_back({std::move(direction)});
  for (const Direction& other : directions_) {
    directions_.back().curvatures.push_back(dot_product(other.step, product));
  }
}

MatrixXd KrylovCurvature::gram(std::span<const double> weights) const {
  const auto count = std::ssize(directions_);
  MatrixXd result(count, count);
  Vector weighted(weights.size());
  for (Eigen::Index a = 0; a < count; ++a) {
    std::transform(weights.begin(), weights.end(), directions_[a].step.begin(), weighted.begin(),
                   std::multiplies());
    for (Eigen::Index b = 0; b <= a; ++b) {
      result(a, b) = result(b, a) = dot_product(weighted, directions_[b].step);
    }
  }
  return result;
}

void KrylovCurvature::change_diagonal(std::span<const double> change) {
  const MatrixXd added = gram(change);
  for (Eigen::Index a = 0; a < added.rows(); ++a) {
    add_multiple(1, {added.col(a).data(), directions_[a].curvatures.size()},
                 directions_[a].curvatures);
  }
}

KrylovCurvature::Finding KrylovCurvature::examine(std::span<const double> metric) const {
  const auto count = std::ssize(directions_);
  Finding finding{.remedy = Vector(metric.size())};
  MatrixXd curvature(count, count);
  for (Eigen::Index a = 0; a < count; ++a) {
    for (Eigen::Index b = 0; b <= a; ++b) {
      curvature(a, b) = curvature(b, a) = directions_[a].curvatures[b];
    }
  }
  if (count == 0 || curvature.llt().info() == Eigen::Success) {
    return finding;
  }
  const MatrixXd basis = orthonormal_basis(gram(metric));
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
