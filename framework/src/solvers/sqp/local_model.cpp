#include "solvers/sqp/local_model.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <utility>

#include "solvers/newton/reduced_space.hpp"
#include "solvers/sqp/guessed_active_set.hpp"
#include "solvers/sqp/matrix_limit.hpp"

namespace corbel::detail::sqp {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A scaled row above this is near its limit.
constexpr double near_limit = -0.2;
/// The elastic cost stays this far above the multipliers, up to the highest.
constexpr double cost_margin = 10;
constexpr double highest_cost = 1e6;
/// In the convexification, a bound counts this much more than a row.
constexpr double bound_weight = 3;
constexpr std::array penalty_weights{0.0, 1.0, 4.0, 16.0, 64.0, 256.0};
constexpr double least_curvature = 1e-6;
/// The places of a row that is not retained, and of one that is in a cluster.
constexpr Index dropped = -1;
constexpr Index clustered = -2;

Eigen::Map<const VectorXd> view(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

MatrixXd reduced_hessian(const Derivatives& derivatives) {
  const Index n = derivatives.lifted.variables;
  newton::ReducedSpace space(derivatives);
  MatrixXd hessian = MatrixXd::Zero(n, n);
  Vector unit(n);
  for (Index i = 0; i < n; ++i) {
    unit[i] = 1;
    space.lift(unit);
    space.apply_hessian();
    space.pull_back({hessian.col(i).data(), unit.size()});
    unit[i] = 0;
  }
  return (hessian + hessian.transpose()) / 2;
}

MatrixXd multiplier_of(const newton::Cluster& cluster, const Proposal& proposal) {
  MatrixXd multiplier = MatrixXd::Zero(cluster.size(), cluster.size());
  for (Index a = 0; a < cluster.size(); ++a) {
    multiplier(a, a) = proposal.multipliers[cluster.rows[a]];
    for (Index b = 0; b < a && !proposal.couplings.empty(); ++b) {
      multiplier(a, b) = multiplier(b, a) =
          proposal.couplings[cluster.entry(a, b) - proposal.multipliers.size() - 1] / 2;
    }
  }
  return multiplier;
}

/// The `count` rows with the largest values.
void keep_highest(std::vector<Index>& rows, std::span<const double> values, std::size_t count) {
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) { return values[row]; });
  rows.resize(std::min(rows.size(), count));
}

}  // namespace

void LocalModel::retain(const Position& here, const Derivatives& derivatives,
                        std::span<const Index> rows) {
  const auto first = static_cast<Index>(rows_.size());
  const auto count = static_cast<Index>(rows.size());
  qp_.jacobian.conservativeResize(first + count, layout_.variables());
  qp_.values.conservativeResize(first + count);
  derivatives.lifted.total_gradients(
      rows, {qp_.jacobian.data() + first * qp_.jacobian.cols(), rows.size() * layout_.variables()});
  for (const Index row : rows) {
    places_[row] = static_cast<Index>(rows_.size());
    qp_.values[places_[row]] = here.rows[row];
    qp_.equalities.push_back(layout_.kinds[row] == RowKind::equality);
    rows_.push_back(row);
  }
}

void LocalModel::retain_clusters(const Position& here, const Derivatives& derivatives) {
  clusters_ = derivatives.clusters;
  qp_.matrices.clear();
  for (const newton::Cluster& cluster : clusters_) {
    std::vector<Index> entries;
    MatrixXd values = MatrixXd::Zero(cluster.size(), cluster.size());
    for (Index a = 0; a < cluster.size(); ++a) {
      places_[cluster.rows[a]] = clustered;
      values(a, a) = here.rows[cluster.rows[a]];
      for (Index b = 0; b <= a; ++b) {
        entries.push_back(cluster.entry(a, b));
      }
    }
    RowMatrix gradients(entries.size(), layout_.variables());
    derivatives.lifted.total_gradients(entries,
                                       {gradients.data(), entries.size() * layout_.variables()});
    qp_.matrices.push_back(
        {packed(values),
         packed(MatrixXd::Ones(cluster.size(), cluster.size())).asDiagonal() * gradients});
  }
}

void LocalModel::linearize(const Position& here, const Derivatives& derivatives,
                           std::span<const double> multipliers) {
  places_.assign(layout_.rows(), dropped);
  retain_clusters(here, derivatives);
  std::vector<Index> rows;
  std::vector<Index> near;
  for (Index j = 0; j < layout_.rows(); ++j) {
    if (places_[j] == clustered) {
      continue;
    }
    if (multipliers[j] != 0 || layout_.kinds[j] == RowKind::equality) {
      rows.push_back(j);
    } else if (here.rows[j] > near_limit || layout_.rows() < 100) {
      near.push_back(j);
    }
  }
  keep_highest(near, here.rows, layout_.variables() + 100);
  rows.insert(rows.end(), near.begin(), near.end());
  rows_.clear();
  qp_.equalities.clear();
  retain(here, derivatives, rows);
  at_ = view(here.variables);
  gradient_ = view(derivatives.gradient);
}

void LocalModel::take_hessian(const Position& here, const Derivatives& derivatives,
                              const Proposal& weights) {
  hessian_ = reduced_hessian(derivatives);
  convexify(here, weights);
}

void LocalModel::convexify(const Position& here, const Proposal& weights) {
  const Vector& multipliers = weights.multipliers;
  const Index n = layout_.variables();
  // ½ Σ |z| (r + J d)² over the active rows and bounds.
  MatrixXd penalty = MatrixXd::Zero(n, n);
  VectorXd pull = VectorXd::Zero(n);
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (const double weight = std::abs(multipliers[rows_[k]]); weight > 0) {
      penalty.noalias() += weight * qp_.jacobian.row(k).transpose() * qp_.jacobian.row(k);
      pull += weight * qp_.values[k] * qp_.jacobian.row(k).transpose();
    }
  }
  for (std::size_t k = 0; k < clusters_.size(); ++k) {
    const DenseQp::MatrixLimit& limit = qp_.matrices[k];
    // For a matrix M with the multiplier Z it is ½ trace(Z M Z M)/trace(Z).
    const MatrixXd multiplier = multiplier_of(clusters_[k], weights);
    for (Eigen::Index entry = 0; entry < limit.values.size() && multiplier.trace() > 0; ++entry) {
      const VectorXd row =
          packed(multiplier * unpacked(VectorXd::Unit(limit.values.size(), entry)) * multiplier) /
          multiplier.trace();
      penalty += limit.jacobian.row(entry).transpose() * (row.transpose() * limit.jacobian);
      pull += limit.jacobian.row(entry).transpose() * row.dot(limit.values);
    }
  }
  for (Index i = 0; i < bound_multipliers_.size(); ++i) {
    if (here.variables[i] <= model_.lower()[i] + 1e-9 ||
        here.variables[i] >= model_.upper()[i] - 1e-9) {
      penalty(i, i) += bound_weight * std::abs(bound_multipliers_[i]);
    }
  }
  const MatrixXd floor = least_curvature * MatrixXd::Identity(n, n);
  const auto is_made_convex = [&](const MatrixXd& hessian) {
    return std::ranges::any_of(penalty_weights, [&](double weight) {
      qp_.hessian = hessian + weight * penalty + floor;
      qp_.gradient = gradient_ + weight * pull;
      return Eigen::LLT<MatrixXd>(qp_.hessian).info() == Eigen::Success;
    });
  };
  if (is_made_convex(hessian_)) {
    return;
  }
  // Under the heaviest penalty, the negative curvature that is left lies along the active limits.
  // Under a lighter one it would be overstated, and its mirror image would choke the steps.
  const Eigen::SelfAdjointEigenSolver<MatrixXd> modes(hessian_ + penalty_weights.back() * penalty);
  const VectorXd lifts = -2 * modes.eigenvalues().cwiseMin(0);
  is_made_convex(hessian_ +
                 modes.eigenvectors() * lifts.asDiagonal() * modes.eigenvectors().transpose());
}

bool LocalModel::retain_broken_rows(const Position& here, const Derivatives& derivatives,
                                    const VectorXd& step) {
  if (std::ssize(rows_) == layout_.rows()) {
    return false;
  }
  newton::ReducedSpace space(derivatives);
  Vector predicted(derivatives.lifted.jacobian.rows());
  multiply(derivatives.lifted.jacobian, space.lift({step.data(), here.variables.size()}),
           predicted);
  std::vector<Index> broken;
  bool is_needed = false;
  for (Index j = 0; j < layout_.rows(); ++j) {
    predicted[j] += here.rows[j];
    if (places_[j] == dropped && predicted[j] > near_limit / 4) {
      broken.push_back(j);
      is_needed = is_needed || predicted[j] > 1e-9;
    }
  }
  if (is_needed) {
    keep_highest(broken, predicted, layout_.variables() + 50);
    retain(here, derivatives, broken);
  }
  return is_needed;
}

QpSolution LocalModel::solve_program() {
  std::optional<QpSolution> found;
  if (bound_multipliers_.size() > 0) {
    found = solve_from_guess(
        qp_, {.multipliers = row_multipliers_(rows_), .bound_multipliers = bound_multipliers_});
  }
  QpSolution solution = found ? *std::move(found) : solve(qp_);
  row_multipliers_.setZero(layout_.rows());
  row_multipliers_(rows_) = solution.multipliers;
  return solution;
}

Proposal LocalModel::propose(const Position& here, double radius, const Derivatives* derivatives) {
  constexpr int most_rounds = 8;
  qp_.lower = (view(model_.lower()) - at_).cwiseMax(-radius);
  qp_.upper = (view(model_.upper()) - at_).cwiseMin(radius);
  qp_.cost = std::max(qp_.cost, cost_margin * (1 + gradient_.lpNorm<1>()));
  Proposal proposal{.multipliers = Vector(layout_.rows())};
  QpSolution solution;
  for (int round = 1;; ++round) {
    solution = solve_program();
    proposal.iterations += solution.iterations;
    double highest =
        solution.multipliers.size() > 0 ? solution.multipliers.cwiseAbs().maxCoeff() : 0;
    for (const VectorXd& multiplier : solution.matrix_multipliers) {
      highest = std::max(highest, multiplier.norm());
    }
    const bool is_too_cheap = highest > 0.9 * qp_.cost &&
                              solution.step.lpNorm<Eigen::Infinity>() < 0.9 * radius &&
                              qp_.cost < highest_cost;
    qp_.cost *= is_too_cheap ? cost_margin : 1;
    if (round == most_rounds ||
        (!is_too_cheap &&
         (derivatives == nullptr || !retain_broken_rows(here, *derivatives, solution.step)))) {
      break;
    }
  }
  proposal.step = solution.step;
  proposal.cost = qp_.cost;
  proposal.change = proposal.step.dot(gradient_ + 0.5 * hessian_ * proposal.step);
  bound_multipliers_ = solution.bound_multipliers;
  const VectorXd predicted = qp_.values + qp_.jacobian * proposal.step;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    proposal.multipliers[rows_[k]] = solution.multipliers[k];
    proposal.violation += std::max(predicted[k], qp_.equalities[k] ? -predicted[k] : 0);
  }
  VectorXd coupling = VectorXd::Zero(layout_.variables());
  for (std::size_t k = 0; k < clusters_.size(); ++k) {
    const DenseQp::MatrixLimit& limit = qp_.matrices[k];
    MatrixXd multiplier = unpacked(solution.matrix_multipliers[k]);
    for (Index a = 0; a < multiplier.rows(); ++a) {
      proposal.multipliers[clusters_[k].rows[a]] = std::exchange(multiplier(a, a), 0);
      for (Index b = 0; b < a; ++b) {
        proposal.couplings.push_back(2 * multiplier(a, b));
      }
    }
    coupling += limit.jacobian.transpose() * packed(multiplier);
    const Eigen::SelfAdjointEigenSolver<MatrixXd> modes(
        unpacked(limit.values + limit.jacobian * proposal.step));
    proposal.violation += modes.eigenvalues().cwiseMax(0).sum();
  }
  proposal.coupling_forces.assign(coupling.begin(), coupling.end());
  return proposal;
}

}  // namespace corbel::detail::sqp
