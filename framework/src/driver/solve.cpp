#include "corbel/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <unordered_set>

#include "driver/block_structure.hpp"
#include "driver/discrete.hpp"
#include "driver/kinks.hpp"
#include "driver/option_checks.hpp"
#include "driver/starts.hpp"
#include "model/instance.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/sharing.hpp"
#include "problem/probes.hpp"
#include "problem/run.hpp"
#include "subproblem/decomposition/split.hpp"

namespace corbel {
namespace {

using detail::Index;

/// The convex sequence and Newton's method can work with a part of the Jacobian.
detail::Jacobians jacobians_for(Method method) {
  const bool needs_all =
      method == Method::reduced_gradient || method == Method::qp || method == Method::interpolation;
  return needs_all ? detail::Jacobians::formed : detail::Jacobians::formed_if_small;
}

/// The constraints' paths, with the two halves of a chain as one.
std::vector<std::string> paths_of(const std::vector<Index>& rows, const Values& constraints) {
  std::vector<std::string> paths;
  std::unordered_set<std::string> seen;
  for (const Index row : rows) {
    std::string path = constraints.path(row);
    if (path.ends_with(":lower") || path.ends_with(":upper")) {
      path.erase(path.rfind(':'));
    }
    if (seen.insert(path).second) {
      paths.push_back(std::move(path));
    }
  }
  return paths;
}

detail::Point without_value(std::vector<double> x) {
  return {.x = std::move(x), .objective = std::numeric_limits<double>::quiet_NaN()};
}

/// An optimum is only as good as the derivatives on which its test rested.
std::optional<detail::WrongSlope> doubt_derivatives(detail::Run& run, Status status) {
  const bool is_verdict = status == Status::optimal || status == Status::stalled;
  return is_verdict && run.layout().has_given_derivatives && !run.best().point.x.empty() &&
                 run.options().method != Method::interpolation
             ? detail::find_wrong_slope(run, run.best().point.x)
             : std::nullopt;
}

void note_wrong_slope(const detail::WrongSlope& wrong, Result& result) {
  const bool is_objective = static_cast<std::size_t>(wrong.row) == result.constraints.size();
  result.notes.push_back(
      {{},
       fmt::format(
           "the given derivatives look wrong, so the result cannot be trusted: over a short "
           "move {} changes by {:.3g}, but they predict {:.3g}",
           is_objective ? "the objective" : "'" + result.constraints.path(wrong.row) + "'",
           wrong.seen, wrong.given)});
}

void note_noise(const detail::Run& run, Result& result) {
  if (run.tolerance() > run.options().tolerance &&
      !(result.kkt_residual <= run.options().tolerance)) {
    result.noise = run.noise()->level;
    result.notes.push_back(
        {{},
         fmt::format(
             "the model's values have a relative noise of about {:.1g}, so with a "
             "difference step of {:.1g} the optimality test can hold only to {:.1g}; a step "
             "of about {:.1g} suits that noise",
             result.noise, run.layout().difference_step, run.noise()->residual,
             std::cbrt(result.noise))});
  }
}

void note_decomposition(const detail::Layout& layout, Result& result) {
  const detail::Split split(layout.hierarchy, layout.pattern, layout.kinds, layout.in_objective,
                            layout.variables());
  const auto count = [](Index number) { return static_cast<std::size_t>(number); };
  result.decomposition = {count(split.priced_children + split.cutting_children),
                          count(split.priced_children), count(split.root_variables)};
  if (result.decomposition->children == 0) {
    result.notes.push_back(
        {{}, "no subsystem has variables of its own, so `ks` has no children to decompose into"});
  }
}

/// Newton's method may have taken the last stretch of the convex sequence.
Method method_of(const Result& result, Method asked) {
  return asked == Method::automatic ? result.history.back().method : asked;
}

void drop_epigraph(detail::Run& run) {
  if (std::ssize(run.best().point.x) > run.layout().variables()) {
    detail::Iterate best = run.best();
    best.point.x.resize(run.layout().variables());
    best.multipliers.resize(run.layout().rows());
    run.set_best(std::move(best));
  }
}

Result solve_instance(detail::Instance& instance, const Options& options) {
  Result result;
  const double sign = instance.maximizes() ? -1 : 1;
  Options minimizing = options;
  detail::Run run(instance, minimizing);
  minimizing.observer = [&](Iteration iteration) {
    iteration.objective *= sign;
    result.history.push_back(iteration);
    if (options.observer) {
      options.observer(iteration);
    }
    if (options.checkpoint) {
      Analysis design;
      instance.describe(without_value(run.last_x()), design);
      options.checkpoint(design.variables);
    }
  };
  detail::Ending ending = detail::solve_across_kinks(instance, run, minimizing);
  if (ending.status == Status::optimal && !options.sensitivities.empty()) {
    result.sensitivities = instance.sensitivities(run.best().point, run.best().multipliers);
  }
  drop_epigraph(run);
  const auto wrong_slope = doubt_derivatives(run, ending.status);

  result.status = ending.status;
  result.analyses = run.analyses();
  if (result.history.empty()) {
    instance.describe(without_value(instance.layout().start), result);
    result.method = options.method == Method::automatic ? Method::dual : options.method;
  } else {
    const detail::Iterate& best = run.best();
    instance.describe(best.point, result);
    result.method = method_of(result, options.method);
    result.iterations = result.history.back().number;
    result.max_violation = best.violation;
    result.kkt_residual = best.residual;
    result.multipliers = best.multipliers;
    result.conflict = paths_of(ending.conflict, result.constraints);
    note_noise(run, result);
    if (wrong_slope) {
      note_wrong_slope(*wrong_slope, result);
    }
  }
  result.component_runs = instance.component_runs();
  result.blocks = detail::block_structure(instance.layout());
  if (options.method == Method::ks) {
    note_decomposition(instance.layout(), result);
  }
  result.message = std::move(ending.message);
  return result;
}

}  // namespace

Result solve(const Model& model, const Options& options) {
  const auto began = std::chrono::steady_clock::now();
  detail::check_options(options);
  Result result;
  detail::with_threads(options.threads, [&] {
    const detail::TeamScope team(options.team.get());
    const auto solve_within = [&](const Options& own, std::span<const detail::NewBounds> bounds) {
      const auto instance =
          detail::instantiate(model, own, jacobians_for(own.method), detail::Purpose::optimization);
      for (const auto& [variable, lower, upper] : bounds) {
        instance->set_bounds(variable, lower, upper);
      }
      return solve_instance(*instance, own);
    };
    const auto solve_once = [&](const Options& own) {
      return detail::is_discrete(model) ? detail::solve_discrete(model, own, solve_within)
                                        : solve_within(own, {});
    };
    result = options.starts > 1 ? detail::solve_from_many_starts(model, options, solve_once)
                                : solve_once(options);
  });
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

Result solve(const Model& model) { return solve(model, model.options()); }

Analysis analyze(const Model& model, const Options& options) {
  detail::check_options(options);
  Analysis analysis;
  detail::with_threads(options.threads, [&] {
    const detail::TeamScope team(options.team.get());
    const auto instance = detail::instantiate(model, options, detail::Jacobians::formed_if_small);
    detail::Point point{.x = instance->layout().start};
    if (const detail::Failure failure = instance->evaluate(point)) {
      instance->describe(without_value(point.x), analysis);
      analysis.message = *failure;
    } else {
      detail::RowSizes(instance->layout()).estimate(point);
      instance->describe(point, analysis);
      analysis.max_violation = detail::max_violation(instance->layout(), point);
    }
  });
  return analysis;
}

Analysis analyze(const Model& model) { return analyze(model, model.options()); }

}  // namespace corbel
