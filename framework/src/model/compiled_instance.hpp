#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "model/instance.hpp"
#include "model/run/evaluator.hpp"
#include "model/second_order/hessians.hpp"
#include "model/sensitivity.hpp"

namespace corbel::detail::engine {

/// What `instantiate` makes: a shared program, with parameters and memory of its own.
class CompiledInstance final : public Instance {
 public:
  /// Throws one InputError with every fault.
  CompiledInstance(const Model& model, const Options& options, Jacobians jacobians,
                   Purpose purpose);

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  [[nodiscard]] bool maximizes() const override { return program_->tree().maximizes; }

  Failure evaluate(Point& point) override { return evaluator_.evaluate(point); }
  Failure differentiate(Point& point) override { return evaluator_.differentiate(point); }
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient) override {
    return evaluator_.adjoints().add_remainder(objective_weight, row_weights, gradient);
  }
  Failure complete_gradients(const Point& point, std::span<const Index> rows,
                             std::span<double> gradients) override;
  SecondOrder* second_order() override;
  std::vector<Failure> evaluate_all(std::span<Point> points) override;
  [[nodiscard]] std::size_t component_runs() override;

  void describe(const Point& point, Analysis& analysis) override;
  Values sensitivities(const Point& point, std::span<const double> multipliers) override;

  Evaluator& evaluator() { return evaluator_; }
  [[nodiscard]] const std::vector<Diagnostic>& notes() const { return notes_; }

 private:
  void throw_faults(Purpose purpose);
  [[nodiscard]] bool can_lift();
  Lifting& lifting();
  std::shared_ptr<const StateInputs> state_inputs();
  [[nodiscard]] double user_sign() const { return maximizes() ? -1 : 1; }
  [[nodiscard]] std::size_t worthwhile_evaluators() const;

  /// Keeps the description alive.
  Model model_;
  Description& description_;
  std::vector<Diagnostic> faults_;
  std::vector<Diagnostic> notes_;
  DifferenceOptions differences_;
  Parameters parameters_;
  Sensitivities sensitivities_;
  std::shared_ptr<const Program> program_;
  Layout layout_;
  Evaluator evaluator_;
  /// For evaluating several points at once.
  std::vector<std::unique_ptr<Evaluator>> helpers_;
  /// Each is made on first use.
  std::optional<bool> can_lift_;
  std::optional<Lifting> lifting_;
  std::optional<Hessians> hessians_;
};

}  // namespace corbel::detail::engine
