#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "model/run/evaluator.hpp"
#include "model/run/kink_log.hpp"
#include "model/second_order/hessians.hpp"

namespace corbel::detail::engine {

/// A shared program as a problem, with memory of its own.
class ProgramProblem : public virtual Problem {
 public:
  ProgramProblem(std::shared_ptr<const Program> program, const DifferenceOptions& differences);

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  Failure evaluate(Point& point) override;
  Failure differentiate(Point& point) override { return evaluator_.differentiate(point); }
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient) override {
    return evaluator_.adjoints().add_remainder(objective_weight, row_weights, gradient);
  }
  Failure complete_gradients(const Point& point, std::span<const Index> rows,
                             std::span<double> gradients) override;
  SecondOrder* second_order() override;

  /// The rows' paths, with zeros.
  [[nodiscard]] Values row_names() const;
  Evaluator& evaluator() { return evaluator_; }
  KinkLog& kink_log() { return kink_log_; }

 protected:
  std::shared_ptr<const Program> program_;
  Layout layout_;
  Evaluator evaluator_;
  KinkLog kink_log_;

 private:
  [[nodiscard]] bool can_lift();
  Lifting& lifting();

  /// Each is made on first use.
  std::optional<bool> can_lift_;
  std::optional<Lifting> lifting_;
  std::optional<Hessians> hessians_;
};

}  // namespace corbel::detail::engine
