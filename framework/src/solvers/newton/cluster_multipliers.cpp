#include "solvers/newton/cluster_multipliers.hpp"

#include <Eigen/Eigenvalues>

namespace corbel::detail::newton {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Z's eigenvalues keep at least this part of the least.
constexpr double least_eigenvalue_part = 0.1;
/// Two modes are expected to turn by this part of the surprise over their gap.
constexpr double expected_turn = 0.2;

/// Calls use(a, b) for the entries of a cluster's lower triangle.
template <class Use>
void for_each_entry(const Cluster& cluster, Use&& use) {
  for (Index a = 0; a < cluster.size(); ++a) {
    for (Index b = 0; b <= a; ++b) {
      use(a, b);
    }
  }
}

/// The x that minimizes |r + Gᵀx|² + weight |x|². The weight falls with what is left of r, so
/// that x is small unless it explains most of r.
VectorXd damped_fit(const MatrixXd& gradients, const Eigen::Map<const VectorXd>& residual) {
  constexpr int rounds = 6;
  constexpr double damping = 0.3;
  const MatrixXd normal = gradients.transpose() * gradients;
  const VectorXd side = -gradients.transpose() * residual;
  VectorXd fit = VectorXd::Zero(side.size());
  for (int round = 0; round < rounds; ++round) {
    MatrixXd damped = normal;
    damped.diagonal().array() +=
        damping * (residual + gradients * fit).squaredNorm() + 1e-14 * normal.trace();
    fit = damped.ldlt().solve(side);
  }
  return fit;
}

}  // namespace

Vector fit_cluster_multipliers(const Derivatives& derivatives, std::span<const double> values,
                               double surprise, std::span<const double> residual,
                               std::span<double> multipliers) {
  const Index n = derivatives.lifted.variables;
  // The unknowns are the changes of Z's entries, each over what turning could give it.
  std::vector<Index> rows;
  Vector units;
  // Modes far apart hardly turn. If their couplings were free they would fit noise, and making Z
  // definite again would then spoil the entries that matter.
  Vector freedoms;
  for (const Cluster& cluster : derivatives.clusters) {
    Vector reach(cluster.size());
    for (Index a = 0; a < cluster.size(); ++a) {
      for (const Index other : cluster.rows) {
        const double gap = std::abs(values[cluster.rows[a]] - values[other]);
        reach[a] += multipliers[other] * (gap > surprise ? std::pow(surprise / gap, 2) : 1);
      }
    }
    for_each_entry(cluster, [&](Index a, Index b) {
      rows.push_back(cluster.entry(a, b));
      units.push_back((a == b ? 1 : 2) * std::sqrt(reach[a] * reach[b]));
      const double gap = std::abs(values[cluster.rows[a]] - values[cluster.rows[b]]);
      const double turned = (reach[a] + reach[b]) * expected_turn * surprise;
      freedoms.push_back(turned < gap * units.back() ? turned / (gap * units.back()) : 1);
    });
  }
  MatrixXd gradients(n, rows.size());
  derivatives.lifted.total_gradients(rows, {gradients.data(), rows.size() * n});
  const Eigen::Map<const VectorXd> unit(units.data(), gradients.cols());
  const Eigen::Map<const VectorXd> freedom(freedoms.data(), gradients.cols());
  const VectorXd fit = freedom.cwiseProduct(
      damped_fit(gradients * unit.cwiseProduct(freedom).asDiagonal(), {residual.data(), n}));

  Vector coupling(n);
  Index next = 0;
  for (const Cluster& cluster : derivatives.clusters) {
    MatrixXd matrix = MatrixXd::Zero(cluster.size(), cluster.size());
    double least = HUGE_VAL;
    Index k = next;
    for_each_entry(cluster, [&](Index a, Index b) {
      const double known = a == b ? multipliers[rows[k]] / units[k] : 0;
      least = a == b ? std::min(least, known) : least;
      matrix(a, b) = known + fit[k++];
    });
    const Eigen::SelfAdjointEigenSolver<MatrixXd> modes(matrix);
    matrix = modes.eigenvectors() *
             modes.eigenvalues().cwiseMax(least_eigenvalue_part * least).asDiagonal() *
             modes.eigenvectors().transpose();
    for_each_entry(cluster, [&](Index a, Index b) {
      multipliers[rows[next]] = units[next] * matrix(a, b);
      Eigen::Map<VectorXd>(coupling.data(), n) +=
          (a == b ? 0 : multipliers[rows[next]]) * gradients.col(next);
      ++next;
    });
  }
  return coupling;
}

Vector cluster_eigenvalues(const Cluster& cluster,
                           const std::function<double(Index row, bool is_coupling)>& entry) {
  MatrixXd matrix = MatrixXd::Zero(cluster.size(), cluster.size());
  for_each_entry(cluster,
                 [&](Index a, Index b) { matrix(a, b) = entry(cluster.entry(a, b), a != b); });
  const VectorXd values =
      Eigen::SelfAdjointEigenSolver<MatrixXd>(matrix, Eigen::EigenvaluesOnly).eigenvalues();
  return {values.begin(), values.end()};
}

}  // namespace corbel::detail::newton
