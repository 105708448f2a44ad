// How a team shares the runs of components. Each copy has its seat, so that one rank holds its
// state.

#include "model/run/component_runner.hpp"
#include "numerics/parallel/sharing.hpp"

namespace corbel::detail::engine {

/// One copy's values or derivatives, or one group of its differences.
struct ComponentRunner::Job {
  ComponentRunner* runner;
  Index copy;
  /// -1 for the whole copy.
  Index group;
  Failure failure{};
};

bool ComponentRunner::is_shared() const {
  return !type_.states && std::none_of(plan_.plans.begin(), plan_.plans.end(),
                                       [](const JacobianPlan& plan) { return plan.partial; });
}

void ComponentRunner::list_jobs(Machine::Task task, std::vector<Job>& jobs) {
  for (Index number = 0; number < count_of(progress_); ++number) {
    if (task == Machine::Task::values) {
      if (!is_current(copy_at(number))) {
        jobs.push_back({this, number, -1});
      }
    } else if (progress_[number] != Progress::differentiated) {
      const JacobianPlan& plan = plan_of(number);
      if (plan.method != JacobianPlan::Method::differences) {
        jobs.push_back({this, number, -1});
        continue;
      }
      set_least_sizes(copy_at(number));
      for (Index group = 0; group < plan.groups.rows(); ++group) {
        jobs.push_back({this, number, group});
      }
    }
  }
}

void ComponentRunner::transfer(Machine::Task task, Job& job, Wire& wire) {
  wire.text(job.failure);
  const Copy copy = copy_at(job.copy);
  if (task == Machine::Task::values) {
    wire.items(copy.outputs);
    std::copy(copy.inputs.begin(), copy.inputs.end(),
              last_inputs_.begin() + source_.shares(job.copy));
    progress_[job.copy] = job.failure ? Progress::nothing : Progress::evaluated;
  } else if (job.group < 0) {
    wire.items(std::span(partials_of(job.copy), plan_of(job.copy).entries.entries()));
  } else {
    plan_of(job.copy).for_each_entry(
        job.group, [&](Index entry, Index, Index) { wire.item(partials_of(job.copy)[entry]); });
  }
}

Failure ComponentRunner::share_among_ranks(std::span<ComponentRunner* const> runners,
                                           Machine::Task task) {
  std::vector<Job> jobs;
  bool confined = false;
  for (ComponentRunner* runner : runners) {
    runner->list_jobs(task, jobs);
    confined = confined || runner->source_.confined;
  }
  const auto run = [&](std::size_t k) {
    auto& [runner, number, group, failure] = jobs[k];
    const Copy copy = runner->copy_at(number);
    failure = task == Machine::Task::values ? runner->evaluate(copy)
              : group < 0                   ? runner->differentiate(copy)
                          : runner->from_differences(copy, group, runner->partials_of(number));
  };
  share({.count = jobs.size(),
         .run = run,
         .transfer = [&](std::size_t k,
                         Wire& wire) { jobs[k].runner->transfer(task, jobs[k], wire); },
         .seat =
             [&](std::size_t k) {
               return jobs[k].group < 0 ? jobs[k].runner->first_seat_ + jobs[k].copy : k;
             },
         .confined = confined});
  if (const auto failed =
          std::ranges::find_if(jobs, [](const Job& job) { return job.failure.has_value(); });
      failed != jobs.end()) {
    return failed->failure;
  }
  for (const Job& job : jobs) {
    if (task == Machine::Task::partials) {
      job.runner->progress_[job.copy] = Progress::differentiated;
    }
  }
  return {};
}

}  // namespace corbel::detail::engine
