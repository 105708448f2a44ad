#include "solvers/sqp/local_model.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "solvers/newton/reduced_space.hpp"
#include "solvers/newton/tune.hpp"

namespace corbel::detail::sqp {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A scaled row above this is near its limit.
constexpr double near_limit = -0.2;
/// The elastic cost stays this far above the multipliers, up to the highest.
constexpr double cost_margin = 10;
constexpr double highest_cost = 1e6;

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
    space.bend();
    space.pull_back({hessian.col(i).data(), unit.size()});
    unit[i] = 0;
  }
  return (hessian + hessian.transpose()) / 2;
}

/// The `count` rows with the largest values.
void keep_highest(std::vector<Index>& rows, std::span<const double> values, std::size_t count) {
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) { return values[row]; });
  rows.resize(std::min(rows.size(), count));
}

}  // namespace

void LocalModel::retain(const Position& here, const Derivatives& derivatives, std::span<const Index> rows) {
  const auto first = static_cast<Index>(rows_.size());
  const auto count = static_cast<Index>(rows.size());
  qp_.jacobian.conservativeResize(first + count, layout_.variables());
  qp_.values.conservativeResize(first + count);
  derivatives.lifted.total_gradients(rows, {qp_.jacobian.data() + first * qp_.jacobian.cols(), rows.size() * layout_.variables()});
  for (const Index row : rows) {
    places_[row] = static_cast<Index>(rows_.size());
    qp_.values[places_[row]] = here.rows[row];
    qp_.equalities.push_back(layout_.kinds[row] == RowKind::equality);
    rows_.push_back(row);
  }
}

/// `before` is the Lagrangian's gradient at the last point, with today's multipliers. Its change
/// counts only along the active rows (Nocedal and Overton): across them it is the multipliers'
/// business, and where modes have swapped it is a jump.
void LocalModel::learn(const Position& here, const Derivatives& derivatives, std::span<const double> multipliers, const VectorXd& before) {
  if (learned_.size() == 0) {
    learned_.setZero(hessian_.rows(), hessian_.cols());
    return;
  }
  const VectorXd move = view(here.variables) - at_;
  VectorXd change = view(derivatives.lagrangian) - before;
  if (model_.is_sizing()) {
    // The curvature of the objective's logarithm, which the Hessian leaves out.
    change += view(derivatives.gradient).dot(move) / model_.objective_weight() * view(derivatives.gradient);
  }
  learned_ *= move.lpNorm<Eigen::Infinity>() > TUNE(LONG, 0.3) ? TUNE(FADE, 0.5) : 1;
  VectorXd missing = change - (hessian_ + learned_) * move;
  std::vector<Index> active;
  for (Index k = 0; k < std::ssize(rows_); ++k) {
    if (multipliers[rows_[k]] != 0 || std::abs(qp_.values[k]) < TUNE(NEAR, 1e-4)) {
      active.push_back(k);
    }
  }
  if (!active.empty() && move.lpNorm<Eigen::Infinity>() < TUNE(PROJ, 10)) {
    const MatrixXd normals = qp_.jacobian(active, Eigen::all).transpose();
    const Eigen::SelfAdjointEigenSolver<MatrixXd> span(normals * normals.transpose());
    const auto rank = (span.eigenvalues().array() > TUNE(RANK, 1e-8) * span.eigenvalues().maxCoeff()).count();
    const MatrixXd across = span.eigenvectors().rightCols(rank);
    missing -= across * (across.transpose() * missing);
  }
  const double along = missing.dot(move);
  if (std::abs(along) > TUNE(SR1, 0.05) * missing.norm() * move.norm()) {
    learned_ += missing * missing.transpose() / along;
  } else if (const double square = move.squaredNorm(); square > 0) {
    // Powell's symmetric update is the safe one where the rank-one update would be huge.
    learned_ += (missing * move.transpose() + move * missing.transpose() - along / square * move * move.transpose()) / square;
  }
}

void LocalModel::build(const Position& here, const Derivatives& derivatives, std::span<const double> multipliers) {
  hessian_ = reduced_hessian(derivatives);
  VectorXd before = gradient_;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    before += multipliers[rows_[k]] * qp_.jacobian.row(k).transpose();
  }
  std::vector<Index> rows;
  std::vector<Index> near;
  for (Index j = 0; j < layout_.rows(); ++j) {
    if (multipliers[j] != 0 || layout_.kinds[j] == RowKind::equality) {
      rows.push_back(j);
    } else if (here.rows[j] > near_limit || layout_.rows() < 100) {
      near.push_back(j);
    }
  }
  keep_highest(near, here.rows, layout_.variables() + 100);
  rows.insert(rows.end(), near.begin(), near.end());
  rows_.clear();
  places_.assign(layout_.rows(), -1);
  qp_.equalities.clear();
  retain(here, derivatives, rows);
  const StateSystem* state = derivatives.lifted.state;
  if (state != nullptr && !state->has_exact_curvature()) {
    learn(here, derivatives, multipliers, before);
    hessian_ += learned_;
  }
  at_ = view(here.variables);
  gradient_ = view(derivatives.gradient);
  convexify(here, multipliers);
}

void LocalModel::convexify(const Position& here, std::span<const double> multipliers) {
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
  for (Index i = 0; i < bound_multipliers_.size(); ++i) {
    if (here.variables[i] <= model_.lower()[i] + 1e-9 || here.variables[i] >= model_.upper()[i] - 1e-9) {
      penalty(i, i) += TUNE(BOUNDW, 3) * std::abs(bound_multipliers_[i]);
    }
  }
  const double least = TUNE(LEAST, 1e-6);
  const MatrixXd floor = least * MatrixXd::Identity(n, n);
  for (const double weight : {0.0, 1.0, 4.0, 16.0, 64.0, 256.0}) {
    qp_.hessian = hessian_ + weight * penalty + floor;
    if (Eigen::LLT<MatrixXd>(qp_.hessian).info() == Eigen::Success) {
      qp_.gradient = gradient_ + weight * pull;
      return;
    }
  }
  const double weight = TUNE(RHO, 4);
  const Eigen::SelfAdjointEigenSolver<MatrixXd> modes(hessian_ + weight * penalty);
  const VectorXd values = modes.eigenvalues().cwiseMax(-TUNE(FLIP, 0.3) * modes.eigenvalues());
  qp_.hessian = modes.eigenvectors() * values.asDiagonal() * modes.eigenvectors().transpose() + floor;
  qp_.gradient = gradient_ + weight * pull;
}

bool LocalModel::retain_broken_rows(const Position& here, const Derivatives& derivatives, const VectorXd& step) {
  if (std::ssize(rows_) == layout_.rows()) {
    return false;
  }
  newton::ReducedSpace space(derivatives);
  Vector predicted(layout_.rows() + 1);
  multiply(derivatives.lifted.jacobian, space.lift({step.data(), here.variables.size()}), predicted);
  std::vector<Index> broken;
  bool is_needed = false;
  for (Index j = 0; j < layout_.rows(); ++j) {
    predicted[j] += here.rows[j];
    if (places_[j] < 0 && predicted[j] > near_limit / 4) {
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

Proposal LocalModel::propose(const Position& here, double radius, const Derivatives* derivatives) {
  constexpr int most_rounds = 8;
  qp_.lower = (view(model_.lower()) - at_).cwiseMax(-radius);
  qp_.upper = (view(model_.upper()) - at_).cwiseMin(radius);
  qp_.cost = std::max(qp_.cost, cost_margin * (1 + gradient_.lpNorm<1>()));
  Proposal proposal{.multipliers = Vector(layout_.rows())};
  QpSolution solution;
  for (int round = 1;; ++round) {
    solution = solve(qp_);
    proposal.iterations += solution.iterations;
    const bool is_too_cheap = solution.multipliers.size() > 0 && solution.multipliers.cwiseAbs().maxCoeff() > 0.9 * qp_.cost &&
                              solution.step.lpNorm<Eigen::Infinity>() < 0.9 * radius && qp_.cost < highest_cost;
    qp_.cost *= is_too_cheap ? cost_margin : 1;
    if (round == most_rounds || (!is_too_cheap && (derivatives == nullptr || !retain_broken_rows(here, *derivatives, solution.step)))) {
      break;
    }
  }
  proposal.step = solution.step;
  proposal.change = proposal.step.dot(gradient_ + 0.5 * hessian_ * proposal.step);
  bound_multipliers_ = solution.bound_multipliers;
  const VectorXd predicted = qp_.values + qp_.jacobian * proposal.step;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    proposal.multipliers[rows_[k]] = solution.multipliers[k];
    proposal.violation = std::max(proposal.violation, qp_.equalities[k] ? std::abs(predicted[k]) : predicted[k]);
  }
  return proposal;
}

}  // namespace corbel::detail::sqp
