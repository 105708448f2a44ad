#include "solvers/newton/reduced_space.hpp"

#include <algorithm>

#include "numerics/vectors.hpp"

namespace corbel::detail::newton {

ReducedSpace::ReducedSpace(const Derivatives& derivatives)
    : derivatives_(derivatives),
      lifted_(derivatives.lifted),
      step_(lifted_.variables + lifted_.outputs),
      force_(step_.size()) {}

std::span<const double> ReducedSpace::lift(std::span<const double> step) {
  std::copy_n(step.begin(), lifted_.variables, step_.begin());
  if (lifted_.state != nullptr) {
    lifted_.state->directed_tangent(step.first(lifted_.variables),
                                    std::span(step_).subspan(lifted_.variables));
  }
  return step_;
}

std::span<double> ReducedSpace::apply_hessian() {
  has_hessian_ = true;
  multiply(derivatives_.hessian, step_, force_);
  return force_;
}

std::span<double> ReducedSpace::clear() {
  has_hessian_ = false;
  std::ranges::fill(force_, 0.0);
  return force_;
}

void ReducedSpace::pull_back(std::span<double> result) {
  add_multiple(1, std::span(force_).first(lifted_.variables), result);
  if (lifted_.state == nullptr) {
    return;
  }
  const auto weights = std::span(force_).subspan(lifted_.variables);
  const auto step = std::span(step_).first(has_hessian_ ? lifted_.variables : 0);
  lifted_.state->add_second_order_adjoint(step, weights, result.first(lifted_.variables));
}

}  // namespace corbel::detail::newton
