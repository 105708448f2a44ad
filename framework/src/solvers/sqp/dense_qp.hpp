#pragma once

#include <Eigen/Core>
#include <vector>

namespace corbel::detail::sqp {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A dense convex quadratic program, made elastic so that it is always feasible:
///
///     minimize gᵀd + ½ dᵀH d + cost Σ violation   with   values + J d <= 0 or = 0,
///
/// and with finite bounds on d. It may also limit matrices.
struct DenseQp {
  /// The packed symmetric matrix values + J d must have no positive eigenvalue.
  struct MatrixLimit {
    Eigen::VectorXd values{};
    Eigen::MatrixXd jacobian{};
  };

  Eigen::MatrixXd hessian{};
  Eigen::VectorXd gradient{};
  RowMatrix jacobian{};
  Eigen::VectorXd values{};
  std::vector<bool> equalities{};
  Eigen::VectorXd lower{};
  Eigen::VectorXd upper{};
  std::vector<MatrixLimit> matrices{};
  double cost = 1;
};

struct QpSolution {
  Eigen::VectorXd step{};
  /// Exactly 0 for a row that is slack.
  Eigen::VectorXd multipliers{};
  /// Of the upper bounds, less those of the lower ones.
  Eigen::VectorXd bound_multipliers{};
  /// Packed.
  std::vector<Eigen::VectorXd> matrix_multipliers{};
  int iterations = 0;
};

/// By Mehrotra's predictor-corrector method, which rows that repeat each other do not trouble.
QpSolution solve(const DenseQp& problem);

}  // namespace corbel::detail::sqp
