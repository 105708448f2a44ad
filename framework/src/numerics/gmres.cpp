#include "numerics/gmres.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/vectors.hpp"

namespace corbel::detail {
namespace {

struct Givens {
  double cosine = 1;
  double sine = 0;

  void apply(double& upper, double& lower) const {
    const double turned = cosine * upper + sine * lower;
    lower = cosine * lower - sine * upper;
    upper = turned;
  }
};

double normalize(std::vector<double>& vector) {
  const double length = std::sqrt(dot_product(vector, vector));
  for (double& entry : vector) {
    entry *= length > 0 ? 1 / length : 0;
  }
  return length;
}

}  // namespace

Gmres::Outcome Gmres::solve(const Operator& product, const Operator& precondition,
                            std::span<const double> b, double accuracy, int most_steps,
                            std::span<double> x, const std::function<bool(int steps)>& gives_up) {
  basis_.resize(std::max<std::size_t>(basis_.size(), most_steps + 1));
  basis_[0].assign(b.begin(), b.end());
  // The least-squares problem, made triangular column by column.
  std::vector<std::vector<double>> triangle;
  std::vector<Givens> rotations;
  std::vector<double> target{normalize(basis_[0])};
  int steps = 0;
  for (; steps < most_steps && std::abs(target.back()) > (steps == 0 ? 0 : accuracy); ++steps) {
    if (gives_up && gives_up(steps)) {
      break;
    }
    std::vector<double>& next = basis_[steps + 1];
    next.resize(b.size());
    precondition(basis_[steps], x);
    product(x, next);
    std::vector<double> column(steps + 2);
    for (int k = 0; k <= steps; ++k) {
      column[k] = dot_product(basis_[k], next);
      add_multiple(-column[k], basis_[k], next);
    }
    column.back() = normalize(next);
    for (int k = 0; k < steps; ++k) {
      rotations[k].apply(column[k], column[k + 1]);
    }
    const double length = std::hypot(column[steps], column.back());
    if (!(length > 0 && std::isfinite(length))) {
      break;
    }
    rotations.push_back({column[steps] / length, column.back() / length});
    column[steps] = length;
    triangle.push_back(std::move(column));
    target.push_back(0);
    rotations.back().apply(target[steps], target.back());
  }
  std::vector<double> combination(b.size());
  for (int k = steps - 1; k >= 0; --k) {
    const double weight = target[k] / triangle[k][k];
    for (int above = 0; above < k; ++above) {
      target[above] -= weight * triangle[k][above];
    }
    add_multiple(weight, basis_[k], combination);
  }
  precondition(combination, x);
  return {steps, std::abs(target.back())};
}

}  // namespace corbel::detail
