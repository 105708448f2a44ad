#pragma once

#include <memory>
#include <vector>

#include "corbel/component.hpp"
#include "numerics/state_system.hpp"

namespace corbel::detail::engine {

/// A state system as a component with products, whose one output has no name.
Component component_of(const std::shared_ptr<StateSystem>& system, std::size_t outputs);

/// Independent state systems as one: their inputs and their outputs follow each other.
class JoinedStates final : public StateSystem {
 public:
  void add(StateSystem& system, Index inputs, Index outputs);

  void solve(Vector inputs, Result outputs) override;
  void tangent(Vector input_change, Result output_change) override;
  void adjoint(Vector output_weights, Result input_gradient) override;
  void project(const SparseRows& weights, const SparseRows& directions, Result result) override;
  void weigh(Vector output_weights, const SparseRows& directions, double accuracy) override;
  void directed_tangent(Vector change, Result output_change) override;
  void add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) override;
  [[nodiscard]] double full_space_cost() const override;
  void append_equations(StateEquations& equations) override;
  [[nodiscard]] std::vector<Spectrum> spectra() const override;

 private:
  struct Range {
    Index first = 0;
    Index size = 0;

    template <class T>
    [[nodiscard]] std::span<T> of(std::span<T> all) const {
      return all.subspan(first, size);
    }
    [[nodiscard]] SparseRows columns_of(const SparseRows& matrix) const;
  };
  struct Part {
    StateSystem* system = nullptr;
    Range inputs{};
    Range outputs{};
  };

  std::vector<Part> parts_;
};

}  // namespace corbel::detail::engine
