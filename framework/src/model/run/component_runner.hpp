#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "model/run/machine.hpp"
#include "numerics/parallel/sharing.hpp"
#include "problem/differences.hpp"

namespace corbel::detail::engine {

/// The one lock that all components that are not thread-safe hold while they run.
std::unique_lock<std::recursive_mutex> lock_if_confined(const Component& component);

/// Runs the copies of one component in one machine, and none again while its inputs stay the same.
class ComponentRunner {
 public:
  /// `first_seat` counts the copies of the components before it.
  ComponentRunner(Machine& machine, Index source, const ComponentPlan& plan,
                  const DifferenceOptions& differences, std::size_t first_seat);

  Failure evaluate();
  /// Writes the partial derivatives at the inputs of the latest evaluation.
  Failure differentiate();

  /// Whether a team shares its runs. Every rank runs a component whose products are needed later.
  [[nodiscard]] bool is_shared() const;
  /// Evaluates or differentiates such components, which must not read each other.
  static Failure share_among_ranks(std::span<ComponentRunner* const> runners, Machine::Task task);

  /// Whether a copy's partial derivatives are incomplete.
  [[nodiscard]] bool is_partial(Index copy) const { return plan_of(copy).partial; }
  /// Adds Jᵀ weights to the adjoints of a copy's inputs, by one transposed product.
  Failure pull_back(Index copy, std::span<const double> weights, std::span<double> adjoints);

  /// Of a state component that has been evaluated.
  StateSystem& state(Index copy) { return *states_[copy]; }

  /// Adds how its derivatives come about.
  void describe_derivatives(Layout& layout) const;
  /// How often the values have been computed.
  [[nodiscard]] std::size_t runs() const { return runs_; }

 private:
  enum class Progress : std::uint8_t { nothing, evaluated, differentiated };

  /// One copy's share of the arrays.
  struct Copy {
    Index number;
    std::span<const double> inputs;
    std::span<double> outputs;
  };

  [[nodiscard]] const JacobianPlan& plan_of(Index copy) const {
    return plan_.plans[plan_.plan_of_copy[copy]];
  }
  Copy copy_at(Index number);
  const Component& instance(Index copy);
  template <class Work>
  Failure for_each(Index count, bool may_overlap, Work&& work);
  Failure guarded(const Copy& copy, const std::function<void()>& call) const;
  [[nodiscard]] std::string called(const Copy& copy) const;

  [[nodiscard]] bool is_current(const Copy& copy) const;
  double* partials_of(Index copy);
  Failure evaluate(const Copy& copy);
  Failure run(const Component& component, const Copy& copy) const;
  Failure differentiate(const Copy& copy);
  Failure from_jacobian(const Copy& copy, double* partials);
  Failure from_projection(const Copy& copy, double* partials);
  Failure from_product(const Copy& copy, Index group, double* partials);
  Failure from_transposed_product(const Copy& copy, Index output, double* partials);

  // component_differences.cpp
  Failure from_differences(const Copy& copy, Index group, double* partials);
  void set_least_sizes(const Copy& copy);
  Failure run_aside(const Copy& copy);

  // shared_components.cpp
  struct Job;
  void list_jobs(Machine::Task task, std::vector<Job>& jobs);
  void transfer(Machine::Task task, Job& job, Wire& wire);

  Machine& machine_;
  Index id_;
  const Source& source_;
  const ComponentType& type_;
  const ComponentPlan& plan_;
  DifferenceScheme scheme_;
  std::size_t first_seat_;

  std::vector<Progress> progress_;
  std::vector<double> last_inputs_;
  /// Below this, an input's difference step stops shrinking. It is set from the first point.
  std::vector<double> least_sizes_;
  /// With a factory: each copy's instance, and those that wait to serve for differences.
  std::vector<std::unique_ptr<Component>> instances_;
  std::vector<std::unique_ptr<Component>> spares_;
  std::mutex spares_mutex_;
  std::vector<std::shared_ptr<StateSystem>> states_;
  mutable std::atomic<std::size_t> runs_ = 0;
};

}  // namespace corbel::detail::engine
