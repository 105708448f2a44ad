#include "driver/discrete.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <set>

#include "corbel/solve.hpp"
#include "discrete/model_choices.hpp"
#include "discrete/search.hpp"
#include "discrete/stock_problem.hpp"
#include "model/discrete_variable.hpp"
#include "model/instance.hpp"
#include "model/outline.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {
namespace {

/// An integer with no bound stays within this, where every whole number is a double.
constexpr double largest_integer = 1e15;

template <class Type>
std::vector<const Type*> attachments_of(const Model& model) {
  std::vector<const Type*> found;
  for (const std::any& attachment : model.attachments()) {
    if (const auto* one = std::any_cast<Type>(&attachment)) {
      found.push_back(one);
    }
  }
  return found;
}

VariableSlot slot_of(const DiscreteVariable& declared, std::size_t position,
                     const Analysis& ranges) {
  const double lower = ranges.lower[position];
  const double upper = ranges.upper[position];
  VariableSlot slot{.variables = {static_cast<Index>(position)}};
  for (const double value : std::set(declared.values.begin(), declared.values.end())) {
    if (std::isfinite(value) && lower <= value && value <= upper &&
        (!declared.is_integer || value == std::round(value))) {
      slot.table.push_back(value);
    }
  }
  if (declared.values.empty()) {
    slot.least_integer = std::ceil(std::max(lower, -largest_integer));
    slot.integers =
        std::llround(std::floor(std::min(upper, largest_integer)) - slot.least_integer + 1);
  }
  if (slot.options() <= 0) {
    throw InputError(
        declared.where,
        fmt::format("the variable '{}' has {} between its bounds {:g} and {:g}",
                    ranges.variables.path(position),
                    declared.is_integer ? "no whole number" : "none of its values", lower, upper));
  }
  return slot;
}

/// The options of a search that goes on with a result's history. `scale` takes its objectives to
/// the model's.
Options continuing(Result& result, const Options& options, double scale, int analyses_before) {
  Options next = options;
  next.observer = [&result, &options, scale, analyses_before](Iteration record) {
    record.number = result.history.empty() ? 0 : result.history.back().number + 1;
    record.method = result.method;
    record.analyses += analyses_before;
    record.objective *= scale;
    result.history.push_back(record);
    if (options.observer) {
      options.observer(record);
    }
  };
  return next;
}

/// Puts the design that was found in the place of the result's own. The model has the last word.
void conclude(const Model& model, const SearchResult& found, Options options,
              const std::vector<double>& x, Result& result) {
  options.start = result.variables;
  options.sensitivities.clear();
  std::ranges::copy(x, options.start.numbers().begin());
  static_cast<Analysis&>(result) = analyze(model, options);
  result.kkt_residual = std::numeric_limits<double>::quiet_NaN();
  result.iterations = result.history.empty() ? 0 : result.history.back().number;
  result.conflict.clear();
  if (!result.sensitivities.empty()) {
    result.notes.push_back({{}, "the sensitivities are those of the continuous optimum"});
  }
  StockSearch& stock = *result.stock;
  stock.is_exhaustive = found.is_exhaustive;
  result.analyses += ++stock.analyses;
  const bool passes = result.max_violation <= options.feasibility;
  stock.excess = passes ? std::abs(result.objective / stock.continuous_objective - 1) : NAN;
  if (found.was_interrupted) {
    result.status = Status::interrupted;
    result.message = "The search was interrupted.";
  } else if (std::isnan(result.max_violation)) {
    result.status = Status::evaluation_failed;
  } else if (passes) {
    result.status = Status::optimal;
  } else {
    result.status = Status::infeasible;
    result.message =
        found.is_exhaustive
            ? "No choice meets every limit; this one comes nearest."
            : "The search found no choice that meets every limit; this one came nearest.";
  }
}

Result search_slots(const Model& model, Result result, const std::vector<VariableSlot>& slots,
                    const Options& options, const InnerSolve& inner) {
  const auto instance =
      instantiate(model, options, Jacobians::formed_if_small, Purpose::optimization);
  const std::span<const double> x = result.variables.numbers();
  Choice start;
  for (const VariableSlot& slot : slots) {
    start.push_back(slot.nearest(x));
  }
  ModelChoices choices(*instance, slots, {x.begin(), x.end()}, inner);
  const SearchResult found = search_choices(
      choices, start, continuing(result, options, instance->maximizes() ? -1 : 1, result.analyses));

  const bool is_optimum = result.status == Status::optimal;
  result.stock = {.continuous_objective = is_optimum ? result.objective : NAN,
                  .analyses = choices.analyses()};
  result.multipliers.resize(is_optimum ? result.multipliers.size() : 0);
  for (std::size_t s = 0; s < slots.size(); ++s) {
    result.stock->choices.emplace_back(result.variables.path(slots[s].variables[0]),
                                       slots[s].name_of(found.choice[s]));
  }
  conclude(model, found, options, choices.variables_of(found.choice), result);
  result.stock->mass = result.objective;
  return result;
}

/// Null if there is no other variable that can move.
InnerSolve inner_solve(const Result& relaxed, const std::vector<NewBounds>& discrete,
                       Options options, const ContinuousSolve& solve_within) {
  std::vector<double> upper = relaxed.upper;
  for (const NewBounds& bounds : discrete) {
    upper[bounds.variable] = relaxed.lower[bounds.variable];
  }
  if (upper == relaxed.lower) {
    return {};
  }
  options.observer = nullptr;
  options.checkpoint = nullptr;
  options.sensitivities.clear();
  options.start = relaxed.variables;
  return [options, held = discrete, &solve_within](const std::vector<double>& x) mutable {
    std::ranges::copy(x, options.start.numbers().begin());
    for (NewBounds& bounds : held) {
      bounds.lower = bounds.upper = x[bounds.variable];
    }
    Result found = solve_within(options, held);
    found.multipliers.resize(found.status == Status::optimal ? found.multipliers.size() : 0);
    const std::span<const double> optimum = found.variables.numbers();
    return InnerOptimum{
        {optimum.begin(), optimum.end()}, std::move(found.multipliers), found.analyses};
  };
}

/// The variables with their bounds, without an evaluation.
Analysis ranges_of(const Model& model, const Options& options) {
  const auto instance =
      instantiate(model, options, Jacobians::formed_if_small, Purpose::optimization);
  Analysis ranges;
  instance->describe({.x = instance->layout().start, .objective = NAN}, ranges);
  return ranges;
}

Result solve_with_values(const Model& model, const Options& options,
                         const ContinuousSolve& solve_within) {
  const Analysis ranges = ranges_of(model, options);
  std::vector<VariableSlot> slots;
  std::vector<NewBounds> hull;
  for (const DiscreteVariable* declared : attachments_of<DiscreteVariable>(model)) {
    for (const std::size_t position : ranges.variables.find_all(declared->path)) {
      const VariableSlot& slot = slots.emplace_back(slot_of(*declared, position, ranges));
      const auto end = [&](Option option, double bound) {
        return std::abs(slot.value(option, 0)) < largest_integer ? slot.value(option, 0) : bound;
      };
      hull.push_back({slot.variables[0], end(0, ranges.lower[position]),
                      end(slot.options() - 1, ranges.upper[position])});
    }
  }
  Result relaxed = solve_within(options, hull);
  if (slots.empty() || relaxed.status == Status::unbounded ||
      relaxed.status == Status::interrupted) {
    return relaxed;
  }
  Result result = search_slots(model, relaxed, slots, options,
                               inner_solve(relaxed, hull, options, solve_within));
  result.conflict = result.status == Status::infeasible ? relaxed.conflict : result.conflict;
  return result;
}

/// Throws InputError unless the subsystem's mass and limits are all that there is to the model.
void check_alone(const Model& model, const StockedSubsystem& stocked, const StockProblem& problem,
                 const Analysis& start) {
  std::vector<double> upper = start.upper;
  const std::vector<std::size_t> own = start.variables.find_all(stocked.variables);
  for (const std::size_t position : own) {
    upper[position] = start.lower[position];
  }
  const std::pair<bool, std::string> faults[] = {
      {upper != start.lower || own.size() != problem.option_counts().size(), "no other variables"},
      {start.constraints.size() != problem.constraints(), "no other constraints"},
      {maximizes(model) || !(start.objective > 0), "the objective of least " + stocked.mass}};
  for (const auto& [is_faulty, need] : faults) {
    if (is_faulty) {
      throw InputError(stocked.where,
                       "a model whose sections come from a catalogue must have " + need);
    }
  }
}

Result solve_stocked(const Model& model, const StockedSubsystem& stocked, const Options& options) {
  Result result;
  result.method = Method::dual;
  Options strongest = options;
  const Analysis ranges = ranges_of(model, options);
  strongest.start = ranges.variables;
  std::ranges::copy(ranges.upper, strongest.start.numbers().begin());
  static_cast<Analysis&>(result) = analyze(model, strongest);
  result.analyses = 1;
  if (std::isnan(result.max_violation)) {
    return result;
  }
  const std::unique_ptr<StockProblem> problem = stocked.problem(result);
  check_alone(model, stocked, *problem, result);

  const double scale = result.objective / result.outputs[stocked.mass];
  const Options observed = continuing(result, options, scale, result.analyses);
  Choice choice = problem->option_counts();
  std::ranges::for_each(choice, [](Option& count) { --count; });
  RelaxedOptimum relaxed = relax(*problem, choice, observed);
  const SearchResult found = search_choices(*problem, relaxed.rounded, observed);
  if (found.passes && !(relaxed.objective <= found.verdict.objective)) {
    // The continuous optimum was a poor local one.
    relaxed = relax(*problem, found.choice, {.should_stop = options.should_stop});
    relaxed.objective = std::min(relaxed.objective, found.verdict.objective);
  }

  std::vector<double> x = ranges.lower;
  result.stock = {.mass = found.verdict.objective,
                  .continuous_objective = scale * relaxed.objective,
                  .analyses = problem->analyses()};
  for (const std::size_t position : result.variables.find_all(stocked.variables)) {
    const std::size_t slot = result.stock->choices.size();
    x[position] = problem->value_of(slot, found.choice[slot]);
    result.stock->choices.emplace_back(result.variables.path(position),
                                       problem->name_of(slot, found.choice[slot]));
  }
  conclude(model, found, options, x, result);
  result.multipliers.resize(result.constraints.size());
  for (std::size_t k = 0; k < relaxed.multipliers.size() && !result.multipliers.empty(); ++k) {
    const auto [constraint, multiplier] = relaxed.multipliers[k];
    result.multipliers[constraint] += scale * multiplier / result.sizes[constraint];
  }
  if (std::abs(result.objective - scale * found.verdict.objective) >
      1e-6 * std::abs(result.objective)) {
    throw InputError(
        stocked.where,
        "a model whose sections come from a catalogue must have the objective of least " +
            stocked.mass + ", or of a multiple of it");
  }
  return result;
}

}  // namespace

bool is_discrete(const Model& model) {
  return !attachments_of<DiscreteVariable>(model).empty() ||
         !attachments_of<StockedSubsystem>(model).empty();
}

Result solve_discrete(const Model& model, const Options& options,
                      const ContinuousSolve& solve_within) {
  const auto stocked = attachments_of<StockedSubsystem>(model);
  return stocked.empty() ? solve_with_values(model, options, solve_within)
                         : solve_stocked(model, *stocked.front(), options);
}

Result search_from(const Model& model, const Result& optimum,
                   const std::vector<VariableSlot>& slots, const Options& options) {
  Result result;
  const auto began = std::chrono::steady_clock::now();
  with_threads(options.threads, [&] { result = search_slots(model, optimum, slots, options, {}); });
  result.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

}  // namespace corbel::detail
