#include "solvers/sqp/guessed_active_set.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace corbel::detail::sqp {
namespace {

constexpr int most_guesses = 6;
/// By how much a row or a bound may miss.
constexpr double allowed_miss = 1e-11;
/// Lets rows repeat each other: they share their multiplier. Refinement takes it out again.
constexpr double row_regularization = 1e-11;
constexpr int refinements = 3;

/// Minimizes with the rows and bounds that have multipliers as equalities, and replaces those.
bool minimize_on_guess(const DenseQp& qp, QpSolution& point) {
  std::vector<Eigen::Index> free;
  std::vector<Eigen::Index> active;
  point.step.resize(qp.gradient.size());
  for (Eigen::Index i = 0; i < point.step.size(); ++i) {
    const double side = point.bound_multipliers[i];
    point.step[i] = side > 0 ? qp.upper[i] : side < 0 ? qp.lower[i] : 0;
    if (side == 0) {
      free.push_back(i);
    }
  }
  for (Eigen::Index j = 0; j < qp.values.size(); ++j) {
    if (point.multipliers[j] != 0 || qp.equalities[j]) {
      active.push_back(j);
    }
  }
  const Eigen::LLT<Eigen::MatrixXd> hessian(qp.hessian(free, free));
  if (hessian.info() != Eigen::Success) {
    return false;
  }
  // With H = L Lᵀ, in the variables y = Lᵀ d.
  const Eigen::MatrixXd normals = hessian.matrixL().solve(qp.jacobian(active, free).transpose());
  const Eigen::VectorXd slopes = qp.gradient + qp.hessian * point.step;
  const Eigen::VectorXd values = qp.values + qp.jacobian * point.step;
  Eigen::VectorXd y = hessian.matrixL().solve(-slopes(free));
  Eigen::MatrixXd schur = normals.transpose() * normals;
  schur.diagonal().array() += row_regularization * (schur.diagonal().array() + 1e-3);
  const Eigen::LLT<Eigen::MatrixXd> rows(schur);
  point.multipliers.setZero();
  for (int k = 0; k < refinements; ++k) {
    const Eigen::VectorXd change = rows.solve(values(active) + normals.transpose() * y);
    y -= normals * change;
    point.multipliers(active) += change;
  }
  point.step(free) = hessian.matrixU().solve(y).eval();
  point.bound_multipliers =
      -(qp.gradient + qp.hessian * point.step + qp.jacobian.transpose() * point.multipliers);
  point.bound_multipliers(free).setZero();
  return rows.info() == Eigen::Success && point.step.allFinite();
}

/// Releases what pulls the wrong way, and holds what is violated. Tells whether all was in order.
bool revise_guess(const DenseQp& qp, QpSolution& point) {
  bool is_optimal = true;
  const Eigen::VectorXd values = qp.values + qp.jacobian * point.step;
  for (Eigen::Index j = 0; j < values.size(); ++j) {
    if (double& z = point.multipliers[j]; z < 0 && !qp.equalities[j]) {
      z = 0;
      is_optimal = false;
    } else if (z != 0 || qp.equalities[j]) {
      is_optimal = is_optimal && std::abs(values[j]) <= allowed_miss && std::abs(z) < qp.cost;
    } else if (values[j] > allowed_miss) {
      z = 1;
      is_optimal = false;
    }
  }
  for (Eigen::Index i = 0; i < point.step.size(); ++i) {
    const double d = point.step[i];
    if (double& z = point.bound_multipliers[i]; z != 0 && d != (z > 0 ? qp.upper : qp.lower)[i]) {
      z = 0;
      is_optimal = false;
    } else if (d > qp.upper[i] + allowed_miss || d < qp.lower[i] - allowed_miss) {
      z = d - qp.lower[i];
      is_optimal = false;
    }
  }
  return is_optimal;
}

}  // namespace

std::optional<QpSolution> solve_from_guess(const DenseQp& problem, QpSolution guess) {
  if (!problem.matrices.empty()) {
    return std::nullopt;
  }
  for (guess.iterations = 1; guess.iterations <= most_guesses && minimize_on_guess(problem, guess);
       ++guess.iterations) {
    if (revise_guess(problem, guess)) {
      guess.step = guess.step.cwiseMax(problem.lower).cwiseMin(problem.upper);
      return guess;
    }
  }
  return std::nullopt;
}

}  // namespace corbel::detail::sqp
