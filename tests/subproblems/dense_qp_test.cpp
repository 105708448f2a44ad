#include <random>

#include "solvers/sqp/guessed_active_set.hpp"
#include "support/testing.hpp"

namespace corbel::detail::sqp {
namespace {

Eigen::MatrixXd normal_matrix(Eigen::Index rows, Eigen::Index columns, std::mt19937& random) {
  return Eigen::MatrixXd::NullaryExpr(rows, columns,
                                      [&] { return std::normal_distribution()(random); });
}

/// It is feasible at 0. One row is an equality, and every other stands twice.
DenseQp random_dense_program(std::mt19937& random) {
  constexpr int n = 8;
  constexpr int m = 5;
  const Eigen::MatrixXd root = normal_matrix(n, n, random);
  DenseQp qp{.hessian = root.lazyProduct(root.transpose()) + Eigen::MatrixXd::Identity(n, n),
             .gradient = 5 * normal_matrix(n, 1, random),
             .jacobian = normal_matrix(m, n, random).replicate(2, 1).topRows(2 * m - 1),
             .values = -0.3 * normal_matrix(m, 1, random).cwiseAbs().replicate(2, 1),
             .equalities = std::vector<bool>(2 * m - 1),
             .lower = Eigen::VectorXd::Constant(n, -0.5),
             .upper = Eigen::VectorXd::Constant(n, 0.5),
             .cost = 1e3};
  qp.values.conservativeResize(2 * m - 1);
  qp.equalities[m - 1] = true;
  qp.values[m - 1] = 0;
  return qp;
}

TEST_CASE("a neighbouring program's active set leads to the interior-point method's answer") {
  int settled = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    DenseQp qp = random_dense_program(random);
    const QpSolution neighbour = solve(qp);
    qp.gradient += normal_matrix(qp.gradient.size(), 1, random);
    if (const auto found = solve_from_guess(qp, neighbour)) {
      ++settled;
      const QpSolution expected = solve(qp);
      CHECK((found->step - expected.step).norm() < 1e-6);
      const Eigen::VectorXd difference = found->multipliers - expected.multipliers;
      CHECK(qp.jacobian.transpose().lazyProduct(difference).norm() < 1e-5);
      CHECK((found->bound_multipliers - expected.bound_multipliers).norm() < 1e-5);
    }
  }
  CHECK(settled >= 30);
}

TEST_CASE("no guess answers a program whose rows must be relaxed") {
  std::mt19937 random(0);
  DenseQp qp = random_dense_program(random);
  const QpSolution neighbour = solve(qp);
  qp.values[0] = 100;
  CHECK_FALSE(solve_from_guess(qp, neighbour));
}

}  // namespace
}  // namespace corbel::detail::sqp
