#include "model/run/component_runner.hpp"

namespace corbel::detail::engine {

void ComponentRunner::set_least_sizes(const Copy& copy) {
  double* least = least_sizes_.data() + source_.shares(copy.number);
  for (std::size_t k = 0; k < copy.inputs.size(); ++k) {
    if (least[k] == 0) {
      least[k] = copy.inputs[k] != 0 ? 1e-2 * std::abs(copy.inputs[k]) : 1;
    }
  }
}

/// Where the component has no value on one side, the point itself stands in for that side.
Failure ComponentRunner::from_differences(const Copy& copy, Index group, double* partials) {
  struct Sample {
    std::vector<double> inputs;
    std::vector<double> outputs;
  };
  const JacobianPlan& plan = plan_of(copy.number);
  const Sample centre{{copy.inputs.begin(), copy.inputs.end()},
                      {copy.outputs.begin(), copy.outputs.end()}};
  Sample below = centre;
  Sample above = centre;
  for (const Index input : plan.groups.row(group)) {
    const auto stencil =
        scheme_.around(copy.inputs[input], least_sizes_[source_.shares(copy.number) + input]);
    below.inputs[input] = stencil.below;
    above.inputs[input] = stencil.above;
  }
  const auto sample = [&](Sample& side) {
    Failure failure = run_aside({copy.number, side.inputs, side.outputs});
    if (failure) {
      side = centre;
    }
    return failure;
  };
  const bool forward = below.inputs == centre.inputs;
  if (forward) {
    std::transform(centre.inputs.begin(), centre.inputs.end(), above.inputs.begin(),
                   below.inputs.begin(), [](double x, double ahead) { return x - (ahead - x); });
  }
  const Failure failure = sample(above);
  if (forward && !failure) {
    below = centre;
  } else if (sample(below) && failure) {
    return *failure + " (on both sides of a point, while it was being differenced)";
  }
  plan.for_each_entry(group, [&](Index entry, Index output, Index input) {
    partials[entry] = (above.outputs[output] - below.outputs[output]) /
                      (above.inputs[input] - below.inputs[input]);
  });
  return {};
}

/// Runs the component without disturbing the state of the copy's own instance.
Failure ComponentRunner::run_aside(const Copy& copy) {
  if (!type_.factory) {
    return run(type_.prototype, copy);
  }
  std::unique_ptr<Component> spare;
  if (const std::scoped_lock lock(spares_mutex_); !spares_.empty()) {
    spare = std::move(spares_.back());
    spares_.pop_back();
  }
  if (Failure failure = spare ? Failure() : guarded(copy, [&] {
        spare = std::make_unique<Component>(type_.factory());
      })) {
    return failure;
  }
  Failure failure = run(*spare, copy);
  const std::scoped_lock lock(spares_mutex_);
  spares_.push_back(std::move(spare));
  return failure;
}

}  // namespace corbel::detail::engine
