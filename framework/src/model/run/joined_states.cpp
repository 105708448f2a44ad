#include "model/run/joined_states.hpp"

#include <algorithm>
#include <functional>

namespace corbel::detail::engine {

Component component_of(const std::shared_ptr<StateSystem>& system, std::size_t outputs) {
  using Inputs = Component::Inputs;
  using Result = std::span<double>;
  return {.outputs = {{.size = outputs}},
          .values = [system](Inputs inputs, Result result) { system->solve(inputs, result); },
          .product = [system](Inputs, Inputs v, Result result) { system->tangent(v, result); },
          .transposed_product = [system](Inputs, Inputs v,
                                         Result result) { system->adjoint(v, result); }};
}

SparseRows JoinedStates::Range::columns_of(const SparseRows& matrix) const {
  SparseRows part;
  for (Index row = 0; row < matrix.rows(); ++row) {
    matrix.for_each_entry(row, [&](Index column, double value) {
      if (column >= first && column < first + size) {
        part.add(column - first, value);
      }
    });
    part.end_row();
  }
  return part;
}

void JoinedStates::add(StateSystem& system, Index inputs, Index outputs) {
  const Part last = parts_.empty() ? Part{} : parts_.back();
  parts_.push_back({&system,
                    {last.inputs.first + last.inputs.size, inputs},
                    {last.outputs.first + last.outputs.size, outputs}});
}

void JoinedStates::solve(Vector inputs, Result outputs) {
  for (const Part& part : parts_) {
    part.system->solve(part.inputs.of(inputs), part.outputs.of(outputs));
  }
}

void JoinedStates::tangent(Vector input_change, Result output_change) {
  for (const Part& part : parts_) {
    part.system->tangent(part.inputs.of(input_change), part.outputs.of(output_change));
  }
}

void JoinedStates::adjoint(Vector output_weights, Result input_gradient) {
  for (const Part& part : parts_) {
    part.system->adjoint(part.outputs.of(output_weights), part.inputs.of(input_gradient));
  }
}

void JoinedStates::project(const SparseRows& weights, const SparseRows& directions, Result result) {
  if (parts_.size() == 1) {
    parts_[0].system->project(weights, directions, result);
    return;
  }
  std::fill(result.begin(), result.end(), 0.0);
  std::vector<double> share(result.size());
  for (const Part& part : parts_) {
    part.system->project(part.outputs.columns_of(weights), part.inputs.columns_of(directions),
                         share);
    std::transform(result.begin(), result.end(), share.begin(), result.begin(), std::plus());
  }
}

double JoinedStates::full_space_cost() const {
  double cost = 0;
  for (const Part& part : parts_) {
    cost = std::max(cost, part.system->full_space_cost());
  }
  return cost;
}

void JoinedStates::append_equations(StateEquations& equations) {
  for (const Part& part : parts_) {
    equations.first_output = part.outputs.first;
    part.system->append_equations(equations);
  }
}

std::vector<StateSystem::Spectrum> JoinedStates::spectra() const {
  std::vector<Spectrum> all;
  for (const Part& part : parts_) {
    for (Spectrum& spectrum : part.system->spectra()) {
      spectrum.first += part.outputs.first;
      all.push_back(std::move(spectrum));
    }
  }
  return all;
}

void JoinedStates::weigh(Vector output_weights, const SparseRows& directions, double accuracy) {
  for (const Part& part : parts_) {
    part.system->weigh(part.outputs.of(output_weights), part.inputs.columns_of(directions),
                       accuracy);
  }
}

void JoinedStates::directed_tangent(Vector change, Result output_change) {
  for (const Part& part : parts_) {
    part.system->directed_tangent(change, part.outputs.of(output_change));
  }
}

void JoinedStates::add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) {
  for (const Part& part : parts_) {
    part.system->add_second_order_adjoint(change, part.outputs.of(weight_change), gradient);
  }
}

}  // namespace corbel::detail::engine
