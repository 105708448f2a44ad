#include "model/run/component_runner.hpp"

#include "formula/probe.hpp"
#include "model/run/joined_states.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::detail::engine {
namespace {

DifferenceOptions differences_for(const Component& component, const DifferenceOptions& options) {
  return component.step > 0
             ? DifferenceOptions{DifferenceOptions::Scheme::central_relative, component.step}
             : options;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lock_if_confined(const Component& component) {
  // Recursive, because one such component may solve a model that has another.
  static std::recursive_mutex mutex;
  return component.thread_safe ? std::unique_lock<std::recursive_mutex>() : std::unique_lock(mutex);
}

ComponentRunner::ComponentRunner(Machine& machine, Index source, const ComponentPlan& plan,
                                 const DifferenceOptions& differences, std::size_t first_seat)
    : machine_(machine),
      id_(source),
      source_(machine.program.graph.source(source)),
      type_(*machine.program.tree().declarations[source_.declaration].component),
      plan_(plan),
      scheme_(differences_for(type_.prototype, differences)),
      first_seat_(first_seat),
      progress_(machine.program.graph.domains.lanes(source_.domain), Progress::nothing),
      last_inputs_(machine.slots_of(source_.input).size()),
      least_sizes_(last_inputs_.size()),
      instances_(type_.factory ? progress_.size() : 0),
      states_(type_.states ? progress_.size() : 0) {}

void ComponentRunner::describe_derivatives(Layout& layout) const {
  for (const JacobianPlan& plan : plan_.plans) {
    if (plan.method == JacobianPlan::Method::differences) {
      layout.derivative_error = std::max(layout.derivative_error, scheme_.error());
      layout.difference_step = layout.difference_step > 0
                                   ? std::min(layout.difference_step, scheme_.step())
                                   : scheme_.step();
    } else if (!plan.varying.empty()) {
      (type_.states ? layout.has_state : layout.has_given_derivatives) = true;
      layout.has_spectra = layout.has_spectra || type_.has_spectra;
    }
  }
}

ComponentRunner::Copy ComponentRunner::copy_at(Index number) {
  return {number,
          machine_.slots_of(source_.input)
              .subspan(source_.shares(number), length_at(source_.shares, number)),
          machine_.slots_of(id_).subspan(std::size_t{1} * number * type_.outputs, type_.outputs)};
}

const Component& ComponentRunner::instance(Index copy) {
  return type_.factory ? *instances_[copy] : type_.prototype;
}

std::string ComponentRunner::called(const Copy& copy) const {
  const Program& program = machine_.program;
  return program.tree().called(source_.declaration,
                               program.copies->path(source_.declaration, copy.number));
}

/// Runs work(0), ..., work(count - 1), and gives the first failure.
template <class Work>
Failure ComponentRunner::for_each(Index count, bool may_overlap, Work&& work) {
  constexpr Index most_tasks = 1024;
  const Index grain = 1 + (may_overlap && !source_.confined ? count / most_tasks : count);
  FirstFailure first;
  for_each_chunk(count, grain, [&](std::size_t begin, std::size_t end) {
    Failure failure;
    for (std::size_t k = begin; k < end && !failure; ++k) {
      failure = work(static_cast<Index>(k));
    }
    first.add(begin, std::move(failure));
  });
  return first.take();
}

/// Calls the user's code.
Failure ComponentRunner::guarded(const Copy& copy, const std::function<void()>& call) const {
  try {
    const auto lock = lock_if_confined(type_.prototype);
    call();
    return {};
  } catch (const Abort&) {
    throw;
  } catch (const std::exception& error) {
    return called(copy) + " failed: " + error.what();
  } catch (...) {
    return called(copy) + " failed with an exception of unknown type";
  }
}

Failure ComponentRunner::evaluate() {
  return for_each(count_of(progress_), true,
                  [&](Index number) { return evaluate(copy_at(number)); });
}

bool ComponentRunner::is_current(const Copy& copy) const {
  return progress_[copy.number] != Progress::nothing &&
         std::equal(copy.inputs.begin(), copy.inputs.end(),
                    last_inputs_.begin() + source_.shares(copy.number));
}

Failure ComponentRunner::evaluate(const Copy& copy) {
  if (is_current(copy)) {
    return {};
  }
  Progress& progress = progress_[copy.number];
  progress = Progress::nothing;
  for (const double& input : copy.inputs) {
    if (std::isnan(input)) {
      const auto place = static_cast<Index>(&input - machine_.slots().data());
      return "an input of " + called(copy) +
             " has no value: " + machine_.cause_at(source_.input, place, source_.declaration);
    }
  }
  Failure failure;
  if (type_.factory && !instances_[copy.number]) {
    failure = guarded(copy, [&] {
      if (type_.states) {
        states_[copy.number] = type_.states();
      }
      instances_[copy.number] = std::make_unique<Component>(
          type_.states ? component_of(states_[copy.number], type_.outputs) : type_.factory());
    });
  }
  if (failure || (failure = run(instance(copy.number), copy))) {
    return failure;
  }
  std::copy(copy.inputs.begin(), copy.inputs.end(),
            last_inputs_.begin() + source_.shares(copy.number));
  progress = Progress::evaluated;
  return {};
}

Failure ComponentRunner::run(const Component& component, const Copy& copy) const {
  runs_ += type_.states ? 0 : 1;
  std::fill(copy.outputs.begin(), copy.outputs.end(), 0.0);
  if (Failure failure = guarded(copy, [&] { component.values(copy.inputs, copy.outputs); })) {
    return failure;
  }
  std::size_t first = 0;
  for (const Component::Output& output : type_.prototype.outputs) {
    for (const double number : copy.outputs.subspan(first, output.size)) {
      if (!std::isfinite(number)) {
        return called(copy) + " gave " + spelled(number) +
               (output.name.empty() ? "" : " for its output '" + output.name + "'");
      }
    }
    first += output.size;
  }
  return {};
}

Failure ComponentRunner::differentiate() {
  return for_each(count_of(progress_), true, [&](Index number) {
    Failure failure;
    if (progress_[number] != Progress::differentiated &&
        !(failure = differentiate(copy_at(number)))) {
      progress_[number] = Progress::differentiated;
    }
    return failure;
  });
}

double* ComponentRunner::partials_of(Index copy) {
  const Links& links = machine_.program.links[id_];
  return machine_.arrays[Array::derivatives] + links.first +
         links.inputs.begin(copy * type_.outputs);
}

Failure ComponentRunner::differentiate(const Copy& copy) {
  using Method = JacobianPlan::Method;
  const JacobianPlan& plan = plan_of(copy.number);
  double* partials = partials_of(copy.number);
  const bool stateless = !type_.factory;
  switch (plan.method) {
    case Method::given:
      return from_jacobian(copy, partials);
    case Method::projection:
      return from_projection(copy, partials);
    case Method::products:
      return for_each(plan.groups.rows(), stateless,
                      [&](Index group) { return from_product(copy, group, partials); });
    case Method::transposed_products:
      return for_each(type_.outputs, stateless, [&](Index output) {
        return from_transposed_product(copy, output, partials);
      });
    case Method::differences:
      set_least_sizes(copy);
      return for_each(plan.groups.rows(), true,
                      [&](Index group) { return from_differences(copy, group, partials); });
    default:
      return {};
  }
}

Failure ComponentRunner::from_jacobian(const Copy& copy, double* partials) {
  const JacobianPlan& plan = plan_of(copy.number);
  std::vector<double> jacobian(plan.dense ? copy.outputs.size() * copy.inputs.size()
                                          : type_.prototype.pattern.size());
  Failure failure = guarded(copy, [&] { instance(copy.number).jacobian(copy.inputs, jacobian); });
  std::transform(plan.places.begin(), plan.places.end(), partials,
                 [&](Index k) { return jacobian[k]; });
  return failure;
}

Failure ComponentRunner::from_projection(const Copy& copy, double* partials) {
  const SparseRows outputs = identity(type_.outputs);
  SparseRows inputs;
  for (const Index input : plan_of(copy.number).varying) {
    inputs.add(input, 1);
    inputs.end_row();
  }
  const std::span<double> entries(partials, outputs.values.size() * inputs.values.size());
  return guarded(copy, [&] { state(copy.number).project(outputs, inputs, entries); });
}

Failure ComponentRunner::from_product(const Copy& copy, Index group, double* partials) {
  const JacobianPlan& plan = plan_of(copy.number);
  std::vector<double> direction(copy.inputs.size());
  std::vector<double> change(copy.outputs.size());
  for (const Index input : plan.groups.row(group)) {
    direction[input] = 1;
  }
  Failure failure =
      guarded(copy, [&] { instance(copy.number).product(copy.inputs, direction, change); });
  plan.for_each_entry(group,
                      [&](Index entry, Index output, Index) { partials[entry] = change[output]; });
  return failure;
}

Failure ComponentRunner::from_transposed_product(const Copy& copy, Index output, double* partials) {
  const Pattern& entries = plan_of(copy.number).entries;
  std::vector<double> weights(copy.outputs.size());
  std::vector<double> gradient(copy.inputs.size());
  weights[output] = 1;
  Failure failure = guarded(
      copy, [&] { instance(copy.number).transposed_product(copy.inputs, weights, gradient); });
  for (Index k = entries.begin(output); k < entries.end(output); ++k) {
    partials[k] = gradient[entries.columns[k]];
  }
  return failure;
}

Failure ComponentRunner::pull_back(Index copy, std::span<const double> weights,
                                   std::span<double> adjoints) {
  const Copy at = copy_at(copy);
  std::vector<double> gradient(at.inputs.size());
  if (Failure failure =
          guarded(at, [&] { instance(copy).transposed_product(at.inputs, weights, gradient); })) {
    return failure;
  }
  const Index first = machine_.program.graph.source(source_.input).first + source_.shares(copy);
  for (const Index input : plan_of(copy).varying) {
    if (!std::isfinite(gradient[input])) {
      return called(at) + " gave " + spelled(gradient[input]) + " in a transposed product";
    }
    adjoints[first + input] += gradient[input];
  }
  return {};
}

}  // namespace corbel::detail::engine
