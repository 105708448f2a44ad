// Minimizes x² + y² - 2x - 5y with x + 2y <= 3 and x, y >= 0, then again for another limit.
#include <corbel/quadratic.hpp>
#include <iostream>

int main() {
  corbel::QuadraticProgram program{.hessian = {{0, 0, 2}, {1, 1, 2}},
                                   .cost = {-2, -5},
                                   .lower = {0, 0},
                                   .matrix = {{0, 0, 1}, {0, 1, 2}},
                                   .row_lower = {-std::numeric_limits<double>::infinity()},
                                   .row_upper = {3}};
  const corbel::QuadraticResult first = corbel::solve(program);

  program.row_upper = {4};
  const corbel::QuadraticResult second =
      corbel::solve(program, {.start = first.x, .support = first.support});

  std::cout << first.objective << ", then " << second.objective << '\n';
  return second.status == corbel::Status::optimal ? 0 : 1;
}
