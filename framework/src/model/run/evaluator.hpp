#pragma once

#include <span>
#include <vector>

#include "model/run/machine.hpp"

namespace corbel::detail::engine {

/// Values and derivatives of a program, at one point after another. See Problem for the contracts.
class Evaluator {
 public:
  Evaluator(const Program& program, const DifferenceOptions& differences)
      : program_(program), machine_(program, differences) {}

  /// Computes what depends on the parameters alone, and writes the bounds and starts that are
  /// given into the layout, which must outlive the evaluator.
  void set_up(const Parameters& parameters, Layout& layout);
  /// Takes all that from an evaluator of the same program.
  void set_up_like(Evaluator& other);

  Failure evaluate(Point& point);
  /// Evaluates at `x` unless that was done last.
  Failure move_to(std::span<const double> x);
  Failure differentiate(Point& point);
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient);
  /// Adds the gradient of Σ weights × slots, for a source that is not read by anything.
  Failure add_gradient_of(Index source, std::span<const double> weights,
                          std::span<double> gradient);
  /// At the point evaluated last.
  void report(std::span<double> outputs, std::span<double> utilisation);

  Machine& machine() { return machine_; }

 private:
  /// Whether a backward pass takes a large component's whole Jacobian, or only its formed part,
  /// and whether it negates the rows' weights.
  enum class Pass { formed, formed_negated, complete };

  Failure check_values(const Point& point) const;
  Failure check_derivatives(Point& point) const;
  Failure pull_back(const std::vector<Index>& order, std::span<const double> row_weights,
                    Pass pass);
  Failure pull_back_component(Index id);
  void pull_back_range(const Links& links, Index begin, Index end, const double* weights,
                       double sign);
  void collect(std::span<double> gradient);

  const Program& program_;
  Machine machine_;
  const Layout* layout_ = nullptr;
  /// Whether the slots hold an evaluation, and how that ended.
  bool evaluated_ = false;
  Failure failure_;
  /// For each slot, the derivative of what is being pulled back. All are 0 between passes.
  std::vector<double> adjoints_;
};

}  // namespace corbel::detail::engine
