#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fem/analysis/mode_derivatives.hpp"
#include "fem/analysis/sensitivities.hpp"
#include "numerics/state_system.hpp"

namespace corbel::subsystems::fem {

/// Statics and the mesh's spectra, from its inputs to `Outputs`.
class Analysis final : public corbel::detail::StateSystem {
 public:
  explicit Analysis(std::shared_ptr<const Plan> plan);

  void solve(Vector inputs, Result outputs) override;
  void tangent(Vector input_change, Result output_change) override;
  void adjoint(Vector output_weights, Result input_gradient) override;
  void project(const SparseRows& weights, const SparseRows& directions, Result result) override;
  void weigh(Vector output_weights, const SparseRows& directions, double accuracy) override;
  void directed_tangent(Vector change, Result output_change) override;
  void add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) override;
  [[nodiscard]] double full_space_cost() const override;
  void append_equations(corbel::detail::StateEquations& equations) override;
  [[nodiscard]] std::vector<Spectrum> spectra() const override;

 private:
  /// Differentiates on the first call after a solve.
  Sensitivities& sensitivities();
  [[nodiscard]] Vector gradient_of(std::size_t spectral_output) const;
  void spectral_tangent(Vector input_change, Result output_change) const;
  void add_spectral_adjoint(Vector output_weights, Result input_gradient) const;
  /// The static output that is a spectrum's cause, which must be past the inputs.
  [[nodiscard]] Index output_of_cause(std::size_t spectrum, Index cause) const;

  std::shared_ptr<const Plan> plan_;
  std::size_t static_size_;
  Statics statics_;
  std::vector<std::unique_ptr<Eigenproblem>> eigenproblems_;
  std::optional<Sensitivities> sensitivities_;
  bool is_linearized_ = false;
  /// The whole gradient of each spectral output.
  std::vector<double> spectral_gradients_;
  std::vector<ModeDerivatives> mode_derivatives_;
  /// For the spectra: the directions, and the inputs' and the static outputs' change in the latest
  /// tangent along them.
  SparseRows directions_;
  std::vector<double> input_change_;
  std::vector<double> static_change_;
};

}  // namespace corbel::subsystems::fem
