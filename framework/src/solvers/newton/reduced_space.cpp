#include "solvers/newton/reduced_space.hpp"

#include <algorithm>

#include "numerics/vectors.hpp"

namespace corbel::detail::newton {

ReducedSpace::ReducedSpace(const Derivatives& derivatives)
    : derivatives_(derivatives),
      lifted_(derivatives.lifted),
      step_(lifted_.variables + lifted_.outputs),
      force_(step_.size()),
      input_step_(lifted_.inputs.rows()),
      input_force_(input_step_.size()) {}

std::span<const double> ReducedSpace::lift(std::span<const double> step) {
  std::copy_n(step.begin(), lifted_.variables, step_.begin());
  if (lifted_.state != nullptr) {
    multiply(lifted_.inputs, step, input_step_);
    lifted_.state->tangent(input_step_, std::span(step_).subspan(lifted_.variables));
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
  if (has_hessian_) {
    lifted_.state->second_order_adjoint(input_step_, weights, input_force_);
  } else {
    lifted_.state->adjoint(weights, input_force_);
  }
  for (Index k = 0; k < lifted_.inputs.rows(); ++k) {
    lifted_.inputs.add_row_to(k, input_force_[k], result.data());
  }
}

}  // namespace corbel::detail::newton
