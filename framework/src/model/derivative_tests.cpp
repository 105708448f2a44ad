#include "model/derivative_tests.hpp"

#include <limits>
#include <numbers>

#include "formula/probe.hpp"
#include "model/run/component_runner.hpp"

namespace corbel::detail::engine {
namespace {

using Test = Findings::DerivativeTest;

constexpr double usual_test_step = 1e-5;
constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

/// From 0.5 to 1, and unlike its neighbours.
double scattered(Index k) { return 0.5 + std::fmod((k + 1) * std::numbers::phi, 1.0) / 2; }

/// Up to `most` positions below `count`, evenly spread.
std::vector<Index> sample_of(Index count, Index most) {
  std::vector<Index> positions(std::min(count, most));
  for (Index k = 0; k < count_of(positions); ++k) {
    positions[k] =
        static_cast<Index>(std::int64_t{k} * (count - 1) / std::max(count_of(positions) - 1, 1));
  }
  return positions;
}

/// A function's slopes to the left and right of a point. Either is NaN where it has no value.
struct Slopes {
  double left = 0;
  double right = 0;
};

/// A derivative is right if it lies between the slopes, which allows for curvature and for kinks.
/// A slope far below `rounding` is lost in the differences.
template <class Name>
void compare(Test& test, double derivative, Slopes slopes, double rounding, double step,
             Name&& name) {
  const double low = std::fmin(slopes.left, slopes.right);
  const double high = std::fmax(slopes.left, slopes.right);
  const double nearest = std::fmin(std::fmax(derivative, low), high);
  const double error = derivative == nearest
                           ? 0
                           : std::abs(derivative - nearest) /
                                 (std::max(std::abs(derivative), std::abs(nearest)) + rounding);
  if (!(error <= test.error) && !std::isnan(test.error)) {
    test.error = error;
    test.passed = error <= 10 * step;
    test.worst = name() + " is " + spelled(derivative, 6) + ", and by differences " +
                 spelled((low + high) / 2, 6);
  }
}

/// Tests one copy of a component, on an instance of its own.
class ComponentTest {
 public:
  ComponentTest(const ComponentType& type, std::span<const double> inputs, std::string copy)
      : component_(type.factory ? type.factory() : type.prototype),
        copy_(std::move(copy)),
        step_(std::max(component_.step, usual_test_step)),
        inputs_(inputs.begin(), inputs.end()),
        outputs_(type.outputs) {}

  /// The tests are of the Jacobian, the product and the transposed product.
  void run(const std::vector<Index>& columns, std::array<Test, 3>& tests) {
    std::vector<std::vector<double>> beside;
    for (const Index input : columns) {
      beside.push_back(outputs_at(input, -step_of(input)));
      beside.push_back(outputs_at(input, step_of(input)));
    }
    component_.values(inputs_, outputs_);
    name_outputs();
    std::vector<Slopes> slopes(outputs_.size());
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const Index input = columns[k];
      for (std::size_t output = 0; output < outputs_.size(); ++output) {
        slopes[output] = {(outputs_[output] - beside[2 * k][output]) / step_of(input),
                          (beside[2 * k + 1][output] - outputs_[output]) / step_of(input)};
      }
      if (component_.jacobian && !component_.transposed_product) {
        compare_column(tests[0], input, column_of_jacobian(input), slopes);
      }
      if (component_.product) {
        compare_column(tests[1], input, column_of_product(input), slopes);
      }
      if (component_.transposed_product) {
        compare_transposed(tests[2], input, slopes);
      }
    }
  }

 private:
  [[nodiscard]] double size_of(Index input) const {
    return inputs_[input] != 0 ? std::abs(inputs_[input]) : 1;
  }
  [[nodiscard]] double step_of(Index input) const { return step_ * size_of(input); }

  std::vector<double> outputs_at(Index input, double change) {
    std::vector<double> inputs = inputs_;
    std::vector<double> outputs(outputs_.size());
    inputs[input] += change;
    try {
      component_.values(inputs, outputs);
    } catch (const std::exception&) {
      outputs.assign(outputs.size(), not_known);
    }
    return outputs;
  }

  /// An entry of a list is rounded like the largest in it.
  void name_outputs() {
    for (const Component::Output& output : component_.outputs) {
      double largest = 0;
      for (std::size_t k = 0; k < output.size; ++k) {
        largest = std::max(largest, std::abs(outputs_[names_.size()]));
        names_.push_back(output.size == 1 ? output.name
                                          : output.name + "[" + std::to_string(k + 1) + "]");
      }
      sizes_.resize(names_.size(), largest);
    }
  }

  std::vector<double> column_of_jacobian(Index input) {
    const auto& pattern = component_.pattern;
    if (jacobian_.empty()) {
      jacobian_.resize(pattern.empty() ? outputs_.size() * inputs_.size() : pattern.size());
      component_.jacobian(inputs_, jacobian_);
    }
    std::vector<double> column(outputs_.size());
    for (std::size_t k = 0; k < (pattern.empty() ? column.size() : pattern.size()); ++k) {
      if (pattern.empty()) {
        column[k] = jacobian_[k * inputs_.size() + input];
      } else if (pattern[k].input == static_cast<std::size_t>(input)) {
        column[pattern[k].output] = jacobian_[k];
      }
    }
    return column;
  }

  std::vector<double> column_of_product(Index input) {
    std::vector<double> direction(inputs_.size());
    std::vector<double> column(outputs_.size());
    direction[input] = 1;
    component_.product(inputs_, direction, column);
    return column;
  }

  void compare_column(Test& test, Index input, const std::vector<double>& column,
                      const std::vector<Slopes>& slopes) const {
    for (std::size_t output = 0; output < column.size(); ++output) {
      compare(test, column[output], slopes[output], 1e-3 * sizes_[output] / size_of(input), step_,
              [&] { return derivative_of(names_[output], input); });
    }
  }

  void compare_transposed(Test& test, Index input, const std::vector<Slopes>& slopes) {
    std::vector<double> weights(outputs_.size());
    Slopes total;
    for (Index output = 0; output < count_of(weights); ++output) {
      weights[output] = scattered(output) / (sizes_[output] > 0 ? sizes_[output] : 1);
      total.left += weights[output] * slopes[output].left;
      total.right += weights[output] * slopes[output].right;
    }
    if (pulled_back_.empty()) {
      pulled_back_.resize(inputs_.size());
      component_.transposed_product(inputs_, weights, pulled_back_);
    }
    compare(test, pulled_back_[input], total, 1e-3 * count_of(weights) / size_of(input), step_,
            [&] { return derivative_of("a weighted sum of the outputs", input); });
  }

  [[nodiscard]] std::string derivative_of(const std::string& output, Index input) const {
    return "d(" + output + ")/d(input " + std::to_string(input) + ")" + copy_;
  }

  Component component_;
  std::string copy_;
  double step_;
  std::vector<double> inputs_;
  std::vector<double> outputs_;
  std::vector<std::string> names_;
  std::vector<double> sizes_;
  std::vector<double> jacobian_;
  std::vector<double> pulled_back_;
};

void test_component(Machine& machine, Index id, std::vector<Test>& results) {
  constexpr Index most_copies = 3;
  constexpr Index most_inputs = 30;
  const Program& program = machine.program;
  const ComponentPlan& plan = program.components.at(id);
  const Source& source = program.graph.source(id);
  const ComponentType& type = *program.tree().declarations[source.declaration].component;
  const Component& shown = type.prototype;
  const std::array given{shown.jacobian && !shown.transposed_product, bool(shown.product),
                         bool(shown.transposed_product)};
  if (plan.plans.empty() || given == std::array<bool, 3>{}) {
    return;
  }
  const std::string called = program.tree().called(source.declaration);
  std::array<Test, 3> tests{{{"the Jacobian of " + called},
                             {"the product of " + called},
                             {"the transposed product of " + called}}};
  for (const Index copy : sample_of(count_of(plan.plan_of_copy), most_copies)) {
    const std::vector<Index>& varying = plan.plans[plan.plan_of_copy[copy]].varying;
    std::vector<Index> columns = sample_of(count_of(varying), most_inputs);
    std::transform(columns.begin(), columns.end(), columns.begin(),
                   [&](Index k) { return varying[k]; });
    const auto inputs =
        machine.slots_of(source.input).subspan(source.shares(copy), length_at(source.shares, copy));
    const std::string name =
        source.domain == 0 ? "" : " in '" + program.copies->path(source.declaration, copy) + "'";
    try {
      const auto lock = lock_if_confined(shown);
      ComponentTest(type, inputs, name).run(columns, tests);
    } catch (const std::exception& error) {
      results.push_back({"the derivatives of " + called, false, not_known, error.what()});
      return;
    }
  }
  for (std::size_t k = 0; k < tests.size(); ++k) {
    if (given[k]) {
      results.push_back(tests[k]);
    }
  }
}

/// The derivative of a row along a direction, or of the objective for row -1, and the same sum with
/// no cancellation.
std::pair<double, double> along(Evaluator& evaluator, const Layout& layout, const Point& point,
                                Index row, const std::vector<double>& direction) {
  std::pair<double, double> sums;
  const auto add = [&](double slope, Index column) {
    sums.first += slope * direction[column];
    sums.second += std::abs(slope * direction[column]);
  };
  if (row >= 0) {
    for (Index k = layout.pattern.begin(row); k < layout.pattern.end(row); ++k) {
      add(point.jacobian[k], layout.pattern.columns[k]);
    }
  }
  if (row < 0 || layout.has_remainder) {
    std::vector<double> gradient = row < 0 ? point.gradient : std::vector<double>(direction.size());
    std::vector<double> weights(layout.rows());
    if (row >= 0) {
      weights[row] = 1;
    }
    evaluator.adjoints().add_remainder(row < 0 ? 1 : 0, weights, gradient);
    for (Index column = 0; column < count_of(gradient); ++column) {
      add(gradient[column], column);
    }
  }
  return sums;
}

}  // namespace

std::vector<Test> test_components(Machine& machine) {
  std::vector<Test> results;
  for (const auto& [id, plan] : machine.program.components) {
    test_component(machine, id, results);
  }
  return results;
}

Test test_model(Evaluator& evaluator, const Layout& layout, const Point& point) {
  const double step = std::max(usual_test_step, std::sqrt(layout.derivative_error));
  std::vector<double> direction(point.x.size());
  for (Index i = 0; i < layout.variables(); ++i) {
    const double size =
        std::min(point.x[i] != 0 ? std::abs(point.x[i]) : 1, layout.upper[i] - layout.lower[i]);
    direction[i] = (point.x[i] < layout.upper[i] ? size : -size) * scattered(i);
  }
  constexpr Index most_completed_rows = 20;
  std::vector<Index> rows =
      sample_of(layout.rows(), layout.has_remainder ? most_completed_rows : layout.rows());
  rows.push_back(-1);
  std::vector<std::pair<double, double>> derivatives;
  derivatives.reserve(rows.size());
  for (const Index row : rows) {
    derivatives.push_back(along(evaluator, layout, point, row, direction));
  }

  const auto moved = [&](double length) {
    Point beside{.x = point.x};
    for (std::size_t i = 0; i < direction.size(); ++i) {
      beside.x[i] += length * direction[i];
    }
    if (evaluator.evaluate(beside)) {
      beside.objective = not_known;
      beside.rows.assign(point.rows.size(), not_known);
    }
    return beside;
  };
  const Point behind = moved(-step);
  const Point ahead = moved(step);
  Test test{"the whole model"};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Index row = rows[k];
    const auto value = [&](const Point& at) { return row < 0 ? at.objective : at.rows[row]; };
    const double size = row < 0 ? std::abs(point.objective) : point.sizes[row];
    compare(test, derivatives[k].first,
            {(value(point) - value(behind)) / step, (value(ahead) - value(point)) / step},
            derivatives[k].second + 1e-3 * size, step, [&] {
              return "the slope of " +
                     (row < 0 ? "the objective"
                              : "'" + evaluator.machine().program.rows->path(row) + "'") +
                     " along a test direction";
            });
  }
  return test;
}

}  // namespace corbel::detail::engine
