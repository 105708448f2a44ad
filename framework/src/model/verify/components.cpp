#include "model/run/component_runner.hpp"
#include "model/verify/comparison.hpp"
#include "model/verify/derivative_tests.hpp"

namespace corbel::detail::engine {
namespace {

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
  void run(const std::vector<Index>& columns, std::array<DerivativeTest, 3>& tests) {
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

  void compare_column(DerivativeTest& test, Index input, const std::vector<double>& column,
                      const std::vector<Slopes>& slopes) const {
    for (std::size_t output = 0; output < column.size(); ++output) {
      compare(test, column[output], slopes[output], 1e-3 * sizes_[output] / size_of(input), step_,
              [&] { return derivative_of(names_[output], input); });
    }
  }

  void compare_transposed(DerivativeTest& test, Index input, const std::vector<Slopes>& slopes) {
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

void test_component(Machine& machine, Index id, std::vector<DerivativeTest>& results) {
  constexpr Index most_copies = 3;
  constexpr Index most_inputs = 30;
  const Program& program = machine.program;
  const ComponentPlan& plan = program.components.at(id);
  const Source& source = program.graph.source(id);
  const ComponentType& type = *program.tree().declarations[source.declaration].component;
  const Component& shown = type.prototype;
  const std::array given{shown.jacobian && !shown.transposed_product, bool(shown.product),
                         bool(shown.transposed_product)};
  if (plan.plans.empty() || type.states || given == std::array<bool, 3>{}) {
    return;
  }
  const std::string called = program.tree().called(source.declaration);
  std::array<DerivativeTest, 3> tests{{{"the Jacobian of " + called},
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

}  // namespace

std::vector<DerivativeTest> test_components(Machine& machine) {
  std::vector<DerivativeTest> results;
  for (const auto& [id, plan] : machine.program.components) {
    test_component(machine, id, results);
  }
  return results;
}

}  // namespace corbel::detail::engine
