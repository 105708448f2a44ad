#include "model/run/machine.hpp"

#include <numeric>

#include "formula/probe.hpp"
#include "model/run/component_runner.hpp"
#include "model/run/loop_solver.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail::engine {
namespace {

constexpr std::size_t sum_grain = 32768;

/// Several partial sums, in a fixed order, keep the processor's adders busy.
double total_of(const double* numbers, std::size_t count) {
  std::array<double, 4> parts{};
  std::size_t k = 0;
  for (; k + parts.size() <= count; k += parts.size()) {
    for (std::size_t part = 0; part < parts.size(); ++part) {
      parts[part] += numbers[k + part];
    }
  }
  for (; k < count; ++k) {
    parts[0] += numbers[k];
  }
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

}  // namespace

Machine::Machine(const Program& its_program, const DifferenceOptions& differences)
    : program(its_program), slots_(zeros(program.graph.size(Array::slots))) {
  arrays[Array::slots] = slots_.data();
  std::size_t seats = 0;
  for (const auto& [source, plan] : program.components) {
    components_[source] =
        std::make_unique<ComponentRunner>(*this, source, plan, differences, seats);
    seats += program.graph.domains.lanes(program.graph.source(source).domain);
  }
  for (Index loop = 0; loop < count_of(program.loop_plans); ++loop) {
    loops_.emplace_back();
    if (program.graph.source(program.loops[loop].source).carried == 0) {
      loops_.back() = std::make_unique<LoopSolver>(*this, loop);
      prepare_derivatives();
    }
  }
}

Machine::~Machine() = default;

std::span<double> Machine::slots_of(Index source) {
  return slots().subspan(program.graph.source(source).first, program.graph.source(source).size);
}

void Machine::prepare_derivatives() {
  resize_in_parallel(derivatives_, program.graph.size(Array::derivatives));
  derivatives_[unit_derivative] = 1;
  arrays[Array::derivatives] = derivatives_.data();
}

void Machine::describe_derivatives(Layout& layout) const {
  for (const auto& [source, runner] : components_) {
    runner->describe_derivatives(layout);
  }
}

double Machine::derivative_error() const {
  Layout layout;
  describe_derivatives(layout);
  return layout.derivative_error;
}

std::size_t Machine::component_runs() const {
  std::size_t own = 0;
  std::size_t shared = 0;
  for (const auto& [source, runner] : components_) {
    (runner->is_shared() ? shared : own) += runner->runs();
  }
  return own + sum_over_team(shared);
}

Failure Machine::run(const Schedule& schedule, Task task) {
  for (const Schedule::Stage& stage : schedule.stages) {
    for (const Schedule::Step& step : stage.serial) {
      if (Failure failure = run(schedule, step, task)) {
        return failure;
      }
    }
    if (Failure failure = has_team() ? run_in_team(schedule, stage.parallel, task)
                                     : run_at_once(schedule, stage.parallel, task)) {
      return failure;
    }
  }
  return {};
}

Failure Machine::run_at_once(const Schedule& schedule, std::span<const Schedule::Step> steps,
                             Task task) {
  FirstFailure first;
  parallel_for(steps.size(), [&](std::size_t k) { first.add(k, run(schedule, steps[k], task)); });
  return first.take();
}

/// All ranks must meet their exchanges in one order. So the loops take turns, and then the
/// components are shared out together.
Failure Machine::run_in_team(const Schedule& schedule, std::span<const Schedule::Step> steps,
                             Task task) {
  std::vector<Schedule::Step> own;
  std::vector<ComponentRunner*> shared;
  for (const Schedule::Step& step : steps) {
    const auto is = [&](Source::Kind kind) {
      return step.kernel < 0 && program.graph.source(step.source).kind == kind;
    };
    if (is(Source::Kind::component) && component(step.source).is_shared()) {
      shared.push_back(&component(step.source));
    } else if (!is(Source::Kind::loop)) {
      own.push_back(step);
    } else if (Failure failure = run(schedule, step, task)) {
      return failure;
    }
  }
  const Failure failure = run_at_once(schedule, own, task);
  return failure ? failure : ComponentRunner::share_among_ranks(shared, task);
}

Failure Machine::run(const Schedule& schedule, const Schedule::Step& step, Task task) {
  if (step.kernel >= 0) {
    if (!schedule.kernels[step.kernel].run(arrays)) {
      met_not_finite = true;
    }
    return {};
  }
  const Source& source = program.graph.source(step.source);
  if (source.kind == Source::Kind::component) {
    ComponentRunner* const runner = &component(step.source);
    if (has_team() && runner->is_shared()) {
      return ComponentRunner::share_among_ranks({&runner, 1}, task);
    }
    return task == Task::values ? runner->evaluate() : runner->differentiate();
  }
  if (source.carried > 0) {
    recur(source);
    return {};
  }
  if (source.kind == Source::Kind::loop) {
    LoopSolver& loop = *loops_[source.declaration];
    return task == Task::values ? loop.converge() : loop.differentiate();
  }
  source.kind == Source::Kind::sum ? add_up(source) : find_largest(source);
  return {};
}

/// The copies' own kernel comes last. Those before it compute what all copies share.
void Machine::recur(const Source& recurrence) {
  const Schedule& body = program.loop_plans[recurrence.declaration].sweep;
  const Kernel* kernel = nullptr;
  for (const Schedule::Stage& stage : body.stages) {
    for (const auto* steps : {&stage.serial, &stage.parallel}) {
      for (const Schedule::Step& step : *steps) {
        if (const Kernel* shared = std::exchange(kernel, &body.kernels[step.kernel])) {
          shared->run(arrays);
        }
      }
    }
  }
  const Index lanes = recurrence.size / recurrence.carried;
  const bool backwards = program.loops[recurrence.declaration].backwards;
  const std::span<const double> handed = slots_of(recurrence.last);
  for (Index turn = 0; turn < lanes; ++turn) {
    const Index place = turn * recurrence.carried;
    std::copy_n(&handed[place], recurrence.carried, &slots_[recurrence.first + place]);
    if (kernel != nullptr) {
      kernel->run_lane(arrays, backwards ? lanes - 1 - turn : turn);
    }
  }
}

void Machine::find_largest(const Source& maximum) {
  const auto entries = slots_of(maximum.input).begin();
  for (Index lane = 0; lane < maximum.size; ++lane) {
    slots_[maximum.first + lane] =
        std::accumulate(entries + maximum.shares(lane), entries + maximum.shares(lane + 1),
                        entries[maximum.shares(lane)], maximum_of);
  }
}

void Machine::add_up(const Source& sum) {
  const std::span<const double> summands = slots_of(sum.input);
  const std::size_t grain = 1 + sum_grain * sum.size / (summands.size() + 1);
  for_each_chunk(sum.size, grain, [&](std::size_t begin, std::size_t end) {
    for (auto lane = static_cast<Index>(begin); lane < static_cast<Index>(end); ++lane) {
      const double* first = summands.data() + sum.shares(lane);
      slots_[sum.first + lane] = sum_over_chunks<double>(
          length_at(sum.shares, lane), sum_grain,
          [&](std::size_t from, std::size_t to) { return total_of(first + from, to - from); });
    }
  });
}

std::string Machine::cause_at(Index source, Index place, Index subject) const {
  const Culprit culprit = find_culprit(program.graph, slots_, source, place);
  if (culprit.origin < 0 || culprit.origin == subject) {
    return culprit.cause;
  }
  const Tree& tree = program.tree();
  const Domains& domains = program.graph.domains;
  const Index domain = program.copies->domain_of(tree.declarations[culprit.origin].scope);
  const std::string path =
      domains.contains(domain, culprit.domain)
          ? program.copies->path(culprit.origin,
                                 domains.lane_in(domain, culprit.domain, culprit.lane))
          : "";
  return culprit.cause + " in " + tree.called(culprit.origin, path);
}

}  // namespace corbel::detail::engine
