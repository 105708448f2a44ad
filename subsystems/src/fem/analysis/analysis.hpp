#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fem/analysis/eigenproblem.hpp"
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
  void weigh(Vector output_weights) override;
  void second_order_adjoint(Vector input_change, Vector weight_change,
                            Result input_gradient) override;
  [[nodiscard]] bool has_exact_curvature() const override;

 private:
  /// Differentiates on the first call after a solve.
  Sensitivities& sensitivities();
  [[nodiscard]] Vector gradient_of(std::size_t spectral_output) const;
  void add_spectral_adjoint(Vector output_weights, Result input_gradient) const;

  std::shared_ptr<const Plan> plan_;
  std::size_t static_size_;
  Statics statics_;
  std::vector<std::unique_ptr<Eigenproblem>> eigenproblems_;
  std::optional<Sensitivities> sensitivities_;
  bool is_linearized_ = false;
  /// The whole gradient of each spectral output.
  std::vector<double> spectral_gradients_;
  /// Stands in for the second derivatives of the weighted spectral outputs.
  std::vector<double> spectral_curvature_;
};

}  // namespace corbel::subsystems::fem
