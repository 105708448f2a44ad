#pragma once

#include <span>
#include <vector>

#include "model/run/adjoints.hpp"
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
  /// At the point evaluated last.
  void report(std::span<double> outputs, std::span<double> utilisation);
  /// Likewise, runs the program's `pieces` or `coordinates`.
  void watch(const Schedule& schedule, std::span<double> numbers);

  Machine& machine() { return machine_; }
  /// For the point differentiated last.
  Adjoints& adjoints() { return adjoints_; }

 private:
  Failure check_values(const Point& point) const;
  Failure check_derivatives(Point& point) const;

  const Program& program_;
  Machine machine_;
  Adjoints adjoints_{machine_};
  const Layout* layout_ = nullptr;
  /// Whether the slots hold an evaluation, and how that ended.
  bool evaluated_ = false;
  Failure failure_;
};

}  // namespace corbel::detail::engine
