#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "corbel/options.hpp"
#include "model/compile/program.hpp"

namespace corbel::detail::engine {

class ComponentRunner;
class LoopSolver;

/// Of the failures of parallel work, keeps the one that serial work would have met first.
class FirstFailure {
 public:
  void add(std::size_t position, Failure failure) {
    if (failure) {
      const std::scoped_lock lock(mutex_);
      if (!failure_ || position < position_) {
        position_ = position;
        failure_ = std::move(failure);
      }
    }
  }
  Failure take() { return std::move(failure_); }

 private:
  std::mutex mutex_;
  std::size_t position_ = 0;
  Failure failure_;
};

/// The memory in which a program runs, and the running of its schedules.
class Machine {
 public:
  /// What a step does with its source.
  enum class Task { values, partials };

  Machine(const Program& its_program, const DifferenceOptions& differences);
  ~Machine();

  Failure run(const Schedule& schedule, Task task);

  std::span<double> slots() { return slots_; }
  std::span<double> slots_of(Index source);
  std::span<const double> derivatives() { return derivatives_; }
  /// Makes room for derivatives, which a run without them never needs.
  void prepare_derivatives();
  ComponentRunner& component(Index source) { return *components_.at(source); }
  /// Says how the components' derivatives come about.
  void describe_derivatives(Layout& layout) const;
  [[nodiscard]] double derivative_error() const;
  [[nodiscard]] std::size_t component_runs() const;

  /// Why a place of a source is not finite: "sqrt(-2) is undefined in output 'a[3].b'".
  /// The declaration `subject` goes without saying.
  [[nodiscard]] std::string cause_at(Index source, Index place, Index subject) const;

  const Program& program;
  /// The caller sets those of the arrays that it owns.
  Arrays arrays;
  /// Set when a kernel stores a number that is not finite, which may or may not matter.
  std::atomic<bool> met_not_finite = false;

 private:
  Failure run(const Schedule& schedule, const Schedule::Step& step, Task task);
  Failure run_at_once(const Schedule& schedule, std::span<const Schedule::Step> steps, Task task);
  Failure run_in_team(const Schedule& schedule, std::span<const Schedule::Step> steps, Task task);
  void add_up(const Source& sum);
  void find_largest(const Source& maximum);
  void recur(const Source& recurrence);

  std::vector<double> slots_;
  std::vector<double> derivatives_;
  std::map<Index, std::unique_ptr<ComponentRunner>> components_;
  /// Null for a recurrence.
  std::vector<std::unique_ptr<LoopSolver>> loops_;
};

}  // namespace corbel::detail::engine
