#include "elements/cholesky.hpp"

#include <random>

#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using subsystems::detail::Cholesky;
using subsystems::detail::Supernodes;

/// The lower triangle of a free network of springs, which is singular without a shift.
Eigen::SparseMatrix<double> random_springs(int order, int springs, std::mt19937& engine) {
  std::uniform_int_distribution<int> node(0, order - 1);
  std::uniform_real_distribution<double> stiffness(0.1, 10);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(order + 3 * springs);
  for (int k = 0; k < order; ++k) {
    entries.emplace_back(k, k, 0);
  }
  for (int k = 0; k < springs; ++k) {
    const int a = node(engine);
    const int b = node(engine);
    const double value = a == b ? 0 : stiffness(engine);
    entries.emplace_back(a, a, value);
    entries.emplace_back(b, b, value);
    entries.emplace_back(std::max(a, b), std::min(a, b), -value);
  }
  Eigen::SparseMatrix<double> lower(order, order);
  lower.setFromTriplets(entries.begin(), entries.end());
  return lower;
}

TEST_CASE("the Cholesky factor recovers a known solution, and refuses an indefinite matrix") {
  std::mt19937 engine(1);
  for (const int order : {1, 2, 7, 33, 150}) {
    for (const int springs : {0, order, 6 * order}) {
      CAPTURE(order, springs);
      const Eigen::SparseMatrix<double> lower = random_springs(order, springs, engine);
      const Supernodes structure(lower);
      Cholesky factor(structure);
      CHECK_FALSE(factor.factorize(lower, -0.01));
      REQUIRE(factor.factorize(lower, 0.5));

      const Eigen::VectorXd known = Eigen::VectorXd::LinSpaced(order, -1, 2);
      Eigen::VectorXd x = lower.selfadjointView<Eigen::Lower>() * known + 0.5 * known;
      factor.solve({x.data(), static_cast<std::size_t>(order)});
      CHECK((x - known).norm() < 1e-11);
    }
  }
}

}  // namespace
}  // namespace corbel::testing
