#include "solvers/newton/regularization.hpp"

#include <vector>

#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using corbel::detail::newton::KrylovCurvature;
using corbel::detail::newton::Regularization;
using Vector = std::vector<double>;

TEST_CASE("negative curvature that only the last of many directions shows is found and mirrored") {
  constexpr std::size_t size = 150;
  const Vector metric(size, 1);
  KrylovCurvature curvature;
  // The matrix is the identity, but for a last entry of −0.25. Direction k sums the axes up to k.
  Vector direction(size);
  for (std::size_t k = 0; k < size; ++k) {
    CHECK_FALSE(curvature.examine(metric).is_negative());
    direction[k] = 1;
    Vector product = direction;
    product.back() *= -0.25;
    curvature.add(direction, product);
  }
  const KrylovCurvature::Finding finding = curvature.examine(metric);
  CHECK_THAT(finding.least, WithinRel(-0.25, 1e-8));
  CHECK_THAT(finding.remedy.back(), WithinRel(0.5, 1e-6));
  CHECK(finding.remedy.front() < 1e-6);
  curvature.change_diagonal(finding.remedy);
  CHECK_FALSE(curvature.examine(metric).is_negative());
}

TEST_CASE("a variable with no curvature is brought back to the radius, and the others stay free") {
  const Vector metric{2, 2};
  constexpr double damping = 0.1;
  // With no Hessian, the step is the slope over the shift.
  const Vector slopes{0.4, 0.001};
  Regularization regularization;
  regularization.begin_step(2);
  const auto step = [&] {
    const Vector shift = regularization.shift(metric, damping);
    return Vector{slopes[0] / shift[0], slopes[1] / shift[1]};
  };
  REQUIRE(regularization.shorten(step(), 0.5, metric, damping));
  CHECK_THAT(step()[0], WithinRel(0.5, 1e-6));
  CHECK_THAT(step()[1], WithinRel(0.01, 1e-3));
  CHECK_FALSE(regularization.shorten(step(), 0.5, metric, damping));
}

}  // namespace
}  // namespace corbel::testing
