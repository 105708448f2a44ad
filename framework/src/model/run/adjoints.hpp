#pragma once

#include <span>
#include <vector>

#include "model/run/machine.hpp"

namespace corbel::detail::engine {

/// The chain rule backwards, from source to source, through the partial derivatives that a machine
/// holds. One pass gives a whole gradient.
class Adjoints {
 public:
  explicit Adjoints(Machine& machine) : machine_(machine), program_(machine.program) {}

  /// Of the objective, without the remainder.
  void find_gradient(std::span<double> gradient);
  /// See Problem.
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient);
  /// Adds the gradient of Σ weights × slots, for a source that nothing reads.
  Failure add_gradient_of(Index source, std::span<const double> weights,
                          std::span<double> gradient);
  /// For each row, a bound on Σ |∂g/∂x| size over the ways that lead through frozen sources.
  void bound_remainder(std::span<const double> sizes, std::span<double> rows);

 private:
  /// Whether a pass takes a large component's whole Jacobian, or only the entries that are formed.
  enum class Pass { formed, complete };

  std::span<double> of(Index source);
  void seed(double factor, double objective_weight, std::span<const double> row_weights);
  Failure pull_back(const std::vector<Index>& order, Pass pass);
  Failure pull_back_component(Index id);
  void pull_back_slots(Index id, Index begin, Index end);
  void spread(const Links& links, Index row, double weight);
  template <class Use>
  void collect(Use&& use);

  Machine& machine_;
  const Program& program_;
  /// For each slot, the derivative of what is being pulled back. All are 0 between passes.
  std::vector<double> adjoints_;
};

}  // namespace corbel::detail::engine
