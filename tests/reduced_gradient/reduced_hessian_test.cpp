#include "solvers/reduced_gradient/reduced_hessian.hpp"

#include "support/testing.hpp"

namespace corbel::detail::reduced {
namespace {

using Matrix = std::vector<Vector>;

const Matrix curved{{4, 1, 0.5}, {1, 3, -1}, {0.5, -1, 2}};

ReducedHessian factored(const Matrix& matrix) {
  ReducedHessian hessian;
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    hessian.append(1);
  }
  hessian.assign(matrix);
  return hessian;
}

Vector product(const Matrix& matrix, View vector) {
  Vector result;
  for (const Vector& row : matrix) {
    result.push_back(dot(row, vector));
  }
  return result;
}

/// For the gradient that is column k of the expected matrix, the direction is −e_k.
void check_holds(const ReducedHessian& hessian, const Matrix& expected) {
  REQUIRE(hessian.size() == expected.size());
  for (std::size_t k = 0; k < expected.size(); ++k) {
    Vector error = hessian.direction(expected[k]);
    error[k] += 1;
    CHECK(max_norm(error) < 1e-6);
  }
}

TEST_CASE("The rotated factor follows the BFGS formula") {
  const Vector step{1, -2, 0.5};
  const Vector change{3, -1, 2};
  const Vector expected_change = product(curved, step);
  Matrix expected = curved;
  for (std::size_t i = 0; i < 3; ++i) {
    add(expected[i], change[i] / dot(change, step), change);
    add(expected[i], -expected_change[i] / dot(expected_change, step), expected_change);
  }
  ReducedHessian hessian = factored(curved);
  hessian.update(step, change);
  check_holds(hessian, expected);
}

TEST_CASE("Removing a variable strikes out its row and column") {
  ReducedHessian hessian = factored(curved);
  hessian.remove(0);
  check_holds(hessian, {{3, -1}, {-1, 2}});
}

TEST_CASE("An exchange changes the coordinates and keeps the function") {
  // The new second variable is −(2 a + 4 b − c), so these are the new axes in old coordinates.
  const Matrix axes{{1, -0.5, 0}, {0, -0.25, 0}, {0, 0.25, 1}};
  Matrix expected;
  for (const Vector& axis : axes) {
    expected.push_back(product(axes, product(curved, axis)));
  }
  ReducedHessian hessian = factored(curved);
  hessian.exchange(1, Vector{2, 4, -1});
  check_holds(hessian, expected);
}

TEST_CASE("An indefinite measurement still gives directions of descent") {
  const ReducedHessian hessian = factored({{1, 3}, {3, 1}});
  const Vector gradient{1, -1};
  CHECK(dot(hessian.direction(gradient), gradient) < 0);
}

}  // namespace
}  // namespace corbel::detail::reduced
