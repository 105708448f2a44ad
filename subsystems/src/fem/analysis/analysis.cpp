#include "fem/analysis/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "numerics/vectors.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::add_multiple;
using corbel::detail::dot_product;

Analysis::Analysis(std::shared_ptr<const Plan> plan)
    : plan_(std::move(plan)), static_size_(plan_->outputs.static_size()), statics_(*plan_) {
  for (const fem::Spectrum& spectrum : plan_->mesh.spectra) {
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
    eigenproblems_[k]->solve(
        outputs.first(static_size_),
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
  mode_derivatives_.clear();
  for (std::size_t k = 0; k < eigenproblems_.size(); ++k) {
    const ModeDerivatives& own = mode_derivatives_.emplace_back(statics_, *eigenproblems_[k]);
    for (std::size_t first = 0; first < own.gradients().size(); first += own.causes()) {
      const double* gradient = &own.gradients()[first];
      std::copy_n(gradient, inputs, &spectral_gradients_[by_static_outputs.rows() * inputs]);
      for (Index cause = plan_->mesh.inputs; cause < own.causes(); ++cause) {
        if (gradient[cause] != 0) {
          by_static_outputs.add(output_of_cause(k, cause), gradient[cause]);
        }
      }
      by_static_outputs.end_row();
    }
  }
  if (!by_static_outputs.values.empty()) {
    std::vector<double> through_forces(spectral_gradients_.size());
    sensitivities_->project(by_static_outputs, corbel::detail::identity(plan_->mesh.inputs),
                            through_forces);
    add_multiple(1, through_forces, spectral_gradients_);
  }
  return *sensitivities_;
}

Index Analysis::output_of_cause(std::size_t spectrum, Index cause) const {
  return static_cast<Index>(
      plan_->outputs.at(cause - plan_->mesh.inputs, plan_->mesh.spectra[spectrum].buckling_case));
}

Analysis::Vector Analysis::gradient_of(std::size_t spectral_output) const {
  return std::span(spectral_gradients_)
      .subspan(spectral_output * plan_->mesh.inputs, plan_->mesh.inputs);
}

void Analysis::add_spectral_adjoint(Vector output_weights, Result input_gradient) const {
  for (std::size_t k = static_size_; k < output_weights.size(); ++k) {
    if (output_weights[k] != 0) {
      add_multiple(output_weights[k], gradient_of(k - static_size_), input_gradient);
    }
  }
}

void Analysis::spectral_tangent(Vector input_change, Result output_change) const {
  for (std::size_t k = static_size_; k < output_change.size(); ++k) {
    output_change[k] = dot_product(gradient_of(k - static_size_), input_change);
  }
}

void Analysis::tangent(Vector input_change, Result output_change) {
  sensitivities().tangent(input_change, output_change.first(static_size_));
  spectral_tangent(input_change, output_change);
}

void Analysis::directed_tangent(Vector change, Result output_change) {
  sensitivities().directed_tangent(change, output_change.first(static_size_));
  if (eigenproblems_.empty()) {
    return;
  }
  if (std::ranges::any_of(eigenproblems_, &Eigenproblem::is_buckling)) {
    static_change_.assign(output_change.begin(),
                          output_change.begin() + static_cast<Index>(static_size_));
  }
  input_change_.assign(plan_->mesh.inputs, 0);
  for (Index k = 0; k < directions_.rows(); ++k) {
    directions_.add_row_to(k, change[k], input_change_.data());
  }
  spectral_tangent(input_change_, output_change);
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

double Analysis::full_space_cost() const {
  return eigenproblems_.empty() ? Sensitivities::full_space_cost(*plan_) : HUGE_VAL;
}

void Analysis::append_equations(corbel::detail::StateEquations& equations) {
  sensitivities().append_equations(equations);
}

std::vector<Analysis::Spectrum> Analysis::spectra() const {
  std::vector<Spectrum> all;
  all.reserve(eigenproblems_.size());
  for (const auto& eigenproblem : eigenproblems_) {
    all.push_back(
        {static_cast<Index>(plan_->outputs.first_eigenvalue(all.size())), eigenproblem->values()});
  }
  return all;
}

void Analysis::weigh(Vector output_weights, const SparseRows& directions, double accuracy) {
  directions_ = eigenproblems_.empty() ? SparseRows() : directions;
  Sensitivities& statics = sensitivities();
  std::vector<double> weights(output_weights.begin(), output_weights.end());
  for (std::size_t k = 0; k < mode_derivatives_.size(); ++k) {
    ModeDerivatives& own = mode_derivatives_[k];
    const Vector of_modes = output_weights.subspan(plan_->outputs.first_eigenvalue(k),
                                                   outputs_of(plan_->mesh.spectra[k]));
    own.weigh(of_modes, accuracy);
    for (std::size_t output = 0; output < of_modes.size(); ++output) {
      for (Index cause = plan_->mesh.inputs; cause < own.causes() && of_modes[output] != 0;
           ++cause) {
        weights[output_of_cause(k, cause)] +=
            of_modes[output] * own.gradients()[output * own.causes() + cause];
      }
    }
  }
  statics.weigh(weights, directions, [&](Index element, Result slopes) {
    for (const ModeDerivatives& own : mode_derivatives_) {
      own.weigh_elasticity(element, slopes);
    }
  });
}

void Analysis::add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) {
  std::vector<double> weights;
  std::vector<double> by_inputs(eigenproblems_.empty() ? 0 : plan_->mesh.inputs);
  for (std::size_t k = 0; k < mode_derivatives_.size() && !change.empty(); ++k) {
    const ModeDerivatives& own = mode_derivatives_[k];
    std::vector<double> causes = input_change_;
    for (Index cause = plan_->mesh.inputs; cause < own.causes(); ++cause) {
      causes.push_back(static_change_[output_of_cause(k, cause)]);
    }
    std::vector<double> response(causes.size());
    own.add_curvature(causes, response);
    add_multiple(1, std::span(response).first(by_inputs.size()), by_inputs);
    for (Index cause = plan_->mesh.inputs; cause < own.causes(); ++cause) {
      if (weights.empty()) {
        weights.assign(weight_change.begin(), weight_change.end());
      }
      weights[output_of_cause(k, cause)] += response[cause];
    }
  }
  sensitivities().add_second_order_adjoint(change, weights.empty() ? weight_change : weights,
                                           gradient);
  add_spectral_adjoint(weight_change, by_inputs);
  for (Index k = 0; k < directions_.rows(); ++k) {
    gradient[k] += directions_.dot(k, by_inputs.data());
  }
}

}  // namespace corbel::subsystems::fem
