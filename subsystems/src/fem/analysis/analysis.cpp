#include "fem/analysis/analysis.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "numerics/vectors.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::add_multiple;
using corbel::detail::dot_product;

Analysis::Analysis(std::shared_ptr<const Plan> plan)
    : plan_(std::move(plan)), static_size_(plan_->outputs.static_size()), statics_(*plan_) {
  for (const Spectrum& spectrum : plan_->mesh.spectra) {
    eigenproblems_.push_back(std::make_unique<Eigenproblem>(statics_, spectrum));
  }
}

void Analysis::solve(Vector inputs, Result outputs) {
  const Mesh& mesh = plan_->mesh;
  if (std::ssize(inputs) != mesh.inputs) {
    throw std::invalid_argument("the modulus, the density and each load must be single numbers");
  }
  for (const Mesh::Positive& rule : mesh.positive_inputs) {
    if (!(inputs[rule.input] > 0)) {
      throw std::domain_error(rule.complaint);
    }
  }
  is_linearized_ = false;
  statics_.solve(inputs, outputs.first(static_size_));
  corbel::detail::parallel_for(eigenproblems_.size(), [&](std::size_t k) {
    const std::size_t first = plan_->outputs.first_eigenvalue(k);
    eigenproblems_[k]->solve(outputs.first(static_size_),
                             outputs.subspan(first, plan_->outputs.first_eigenvalue(k + 1) - first));
  });
}

Sensitivities& Analysis::sensitivities() {
  if (!sensitivities_) {
    sensitivities_.emplace(statics_);
  }
  if (std::exchange(is_linearized_, true)) {
    return *sensitivities_;
  }
  sensitivities_->linearize();
  const std::size_t inputs = plan_->mesh.inputs;
  spectral_gradients_.resize((plan_->outputs.size() - static_size_) * inputs);
  SparseRows by_static_outputs;
  for (const auto& eigenproblem : eigenproblems_) {
    eigenproblem->differentiate(std::span(spectral_gradients_).subspan(by_static_outputs.rows() * inputs),
                                by_static_outputs);
  }
  if (!by_static_outputs.values.empty()) {
    std::vector<double> through_forces(spectral_gradients_.size());
    sensitivities_->project(by_static_outputs, corbel::detail::identity(plan_->mesh.inputs), through_forces);
    add_multiple(1, through_forces, spectral_gradients_);
  }
  return *sensitivities_;
}

Analysis::Vector Analysis::gradient_of(std::size_t spectral_output) const {
  return std::span(spectral_gradients_).subspan(spectral_output * plan_->mesh.inputs, plan_->mesh.inputs);
}

void Analysis::add_spectral_adjoint(Vector output_weights, Result input_gradient) const {
  for (std::size_t k = static_size_; k < output_weights.size(); ++k) {
    if (output_weights[k] != 0) {
      add_multiple(output_weights[k], gradient_of(k - static_size_), input_gradient);
    }
  }
}

void Analysis::tangent(Vector input_change, Result output_change) {
  sensitivities().tangent(input_change, output_change.first(static_size_));
  for (std::size_t k = static_size_; k < output_change.size(); ++k) {
    output_change[k] = dot_product(gradient_of(k - static_size_), input_change);
  }
}

void Analysis::adjoint(Vector output_weights, Result input_gradient) {
  sensitivities().adjoint(output_weights, input_gradient);
  add_spectral_adjoint(output_weights, input_gradient);
}

void Analysis::project(const SparseRows& weights, const SparseRows& directions, Result result) {
  sensitivities().project(weights, directions, result);
  for (Index row = 0; row < weights.rows(); ++row) {
    weights.for_each_entry(row, [&](std::size_t output, double weight) {
      for (Index k = 0; k < directions.rows() && output >= static_size_; ++k) {
        result[static_cast<std::size_t>(row) * directions.rows() + k] +=
            weight * directions.dot(k, gradient_of(output - static_size_).data());
      }
    });
  }
}

bool Analysis::has_exact_curvature() const {
  const auto moves = [](const Node& node) {
    return std::ranges::any_of(node.position, &Quantity::varies);
  };
  return eigenproblems_.empty() && std::ranges::none_of(plan_->mesh.nodes, moves);
}

/// A reciprocal eigenvalue is taken to vary as 1/p with each stiffness p, as it does in a
/// determinate structure whose mode keeps its shape.
void Analysis::weigh(Vector output_weights) {
  sensitivities().weigh(output_weights);
  spectral_curvature_.assign(plan_->mesh.inputs, 0);
  add_spectral_adjoint(output_weights, spectral_curvature_);
  for (std::size_t k = 0; k < spectral_curvature_.size(); ++k) {
    const double input = statics_.inputs()[k];
    spectral_curvature_[k] = input > 0 ? std::max(-2 * spectral_curvature_[k] / input, 0.0) : 0;
  }
}

void Analysis::second_order_adjoint(Vector input_change, Vector weight_change,
                                    Result input_gradient) {
  sensitivities().second_order_adjoint(input_change, weight_change, input_gradient);
  add_spectral_adjoint(weight_change, input_gradient);
  for (std::size_t k = 0; k < input_gradient.size() && !eigenproblems_.empty(); ++k) {
    input_gradient[k] += spectral_curvature_[k] * input_change[k];
  }
}

}  // namespace corbel::subsystems::fem
