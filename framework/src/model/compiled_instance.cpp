#include "model/compiled_instance.hpp"

#include <limits>

#include "model/cache.hpp"
#include "model/run/table_readings.hpp"
#include "model/start.hpp"
#include "model/state_component.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/sharing.hpp"

namespace corbel::detail {

std::unique_ptr<Instance> instantiate(const Model& model, const Options& options,
                                      Jacobians jacobians, Purpose purpose) {
  return std::make_unique<engine::CompiledInstance>(model, options, jacobians, purpose);
}

namespace engine {

InstanceInput::InstanceInput(const Model& its_model, const Options& options)
    : model(its_model),
      description(Access::description(its_model)),
      parameters(*description.tree, options.parameters, faults) {}

CompiledInstance::CompiledInstance(const Model& its_model, const Options& options,
                                   Jacobians jacobians, Purpose purpose)
    : InstanceInput(its_model, options),
      ProgramProblem(program_for(description, parameters,
                                 {.may_be_partial = jacobians == Jacobians::formed_if_small}),
                     options.differences),
      notes_(description.tree->notes),
      differences_(options.differences),
      may_be_partial_(jacobians == Jacobians::formed_if_small),
      sensitivities_(description, parameters, options.sensitivities, faults) {
  faults.insert(faults.end(), program_->faults.begin(), program_->faults.end());
  notes_.insert(notes_.end(), program_->notes.begin(), program_->notes.end());
  clear_ranges(layout_, program_->variables->size());
  evaluator_.set_up(parameters, layout_);
  settle_ranges(*program_, options.start, layout_, faults, notes_);
  evaluator_.machine().describe_derivatives(layout_);
  throw_faults(purpose);
}

void CompiledInstance::throw_faults(Purpose purpose) {
  const Tree& tree = program_->tree();
  if (purpose == Purpose::optimization && tree.objective < 0) {
    faults.push_back({tree.scopes[0].where, "the model has no objective to minimize or maximize"});
  }
  if (purpose == Purpose::optimization && faults.empty() && layout_.variables() == 0) {
    faults.push_back(
        {tree.scopes[0].where, "the model has no variables, so there is nothing to optimize"});
  }
  if (!faults.empty()) {
    std::stable_sort(faults.begin(), faults.end(), [](const Diagnostic& a, const Diagnostic& b) {
      return std::tie(a.where.file, a.where.line) < std::tie(b.where.file, b.where.line);
    });
    throw InputError(std::move(faults));
  }
}

void CompiledInstance::set_bounds(Index variable, double lower, double upper) {
  layout_.lower[variable] = lower;
  layout_.upper[variable] = upper;
  layout_.start[variable] = std::clamp(layout_.start[variable], lower, upper);
}

Epigraph* CompiledInstance::epigraph() {
  if (!epigraph_) {
    try {
      auto program =
          program_for(description, parameters,
                      {.may_be_partial = may_be_partial_, .kinks = program_->kink_lanes});
      if (program->faults.empty() && program->kink_lanes == program_->kink_lanes) {
        epigraph_.emplace(std::move(program), parameters, layout_, differences_);
      }
    } catch (const InputError&) {
      return nullptr;
    }
  }
  return epigraph_ ? &*epigraph_ : nullptr;
}

std::size_t CompiledInstance::component_runs() {
  std::size_t runs = evaluator_.machine().component_runs();
  runs += epigraph_ ? epigraph_->evaluator().machine().component_runs() : 0;
  for (const auto& helper : helpers_) {
    runs += helper->machine().component_runs();
  }
  return runs;
}

/// Which evaluator gets which point never depends on the threads, since components may keep state.
std::vector<Failure> CompiledInstance::evaluate_all(std::span<Point> points) {
  const std::size_t tasks = std::min(points.size(), worthwhile_evaluators());
  while (helpers_.size() + 1 < tasks) {
    helpers_.push_back(std::make_unique<Evaluator>(*program_, differences_));
    helpers_.back()->set_up_like(evaluator_);
  }
  std::vector<Failure> failures(points.size());
  const auto run_task = [&](std::size_t task) {
    Evaluator& evaluator = task == 0 ? evaluator_ : *helpers_[task - 1];
    for (std::size_t k = task; k < points.size(); k += tasks) {
      failures[k] = evaluator.evaluate(points[k]);
    }
  };
  // A team's ranks share the components of one point after another.
  for_each_chunk(tasks, has_team() ? tasks : 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t task = begin; task < end; ++task) {
      run_task(task);
    }
  });
  return failures;
}

/// Each costs a machine's memory, and a task costs more than a few small formulas.
std::size_t CompiledInstance::worthwhile_evaluators() const {
  constexpr Index most_evaluators = 64;
  constexpr Index spare_numbers = 8'000'000;
  constexpr Index few_terms = 2000;
  const Graph& graph = program_->graph;
  const auto& components = program_->components;
  const auto confined = [&](const auto& component) {
    return graph.source(component.first).confined;
  };
  if (components.empty() ? graph.terms() + graph.size(Array::slots) < few_terms
                         : std::any_of(components.begin(), components.end(), confined)) {
    return 1;
  }
  return std::clamp(spare_numbers / graph.size(Array::slots), 1, most_evaluators);
}

std::shared_ptr<const StateInputs> CompiledInstance::state_inputs() {
  const auto found = std::make_shared<StateInputs>();
  for (const auto& [id, plan] : program_->components) {
    const Source& source = program_->graph.source(id);
    const std::span<const double> inputs = evaluator_.machine().slots_of(source.input);
    const bool is_state =
        program_->tree().declarations[source.declaration].component->states != nullptr;
    for (Index copy = 0; is_state && copy < program_->graph.domains.lanes(source.domain); ++copy) {
      found->by_component[source.declaration].emplace_back(
          inputs.begin() + source.shares(copy), inputs.begin() + source.shares(copy + 1));
    }
  }
  return found;
}

void CompiledInstance::describe_units(Analysis& analysis) {
  const Tree& tree = program_->tree();
  for (const auto& [id, symbol] : resolution_of(description)->units) {
    const Declaration& declared = tree.declarations[id];
    if (id == tree.objective) {
      analysis.objective_unit = symbol;
    } else if (!declared.name.empty()) {
      // A constraint may have the name of a value, which then comes first.
      const bool yields = declared.kind == Declaration::Kind::constraint &&
                          tree.scopes[declared.scope].values.find(declared.name) >= 0;
      if (!yields) {
        analysis.units[tree.path(id)] = symbol;
      }
    }
  }
}

void CompiledInstance::describe(const Point& point, Analysis& analysis) {
  analysis.title = description.title;
  analysis.notes = notes_;
  describe_units(analysis);
  analysis.variables = Access::construct<Values>(program_->variables, point.x);
  analysis.lower = layout_.lower;
  analysis.upper = layout_.upper;
  std::vector<double> outputs(program_->outputs->size(), std::numeric_limits<double>::quiet_NaN());
  if (count_of(point.rows) == layout_.rows() && !std::isnan(point.objective)) {
    // After an interrupt, a component may refuse to run again. What the point holds still stands.
    analysis.utilisation.assign(point.rows.size(), std::numeric_limits<double>::quiet_NaN());
    if (!evaluator_.move_to(point.x)) {
      evaluator_.report(outputs, analysis.utilisation);
      analysis.state_inputs = state_inputs();
      note_readings_outside(evaluator_, analysis.notes);
    }
    analysis.constraints = Access::construct<Values>(program_->rows, point.rows);
    analysis.sizes = point.sizes;
    if (program_->tree().objective >= 0) {
      analysis.objective = user_sign() * point.objective;
    }
  }
  analysis.outputs = Access::construct<Values>(program_->outputs, std::move(outputs));
}

Values CompiledInstance::sensitivities(const Point& point, std::span<const double> multipliers) {
  const bool is_held = count_of(point.x) > layout_.variables();
  Values values = sensitivities_.at(point, multipliers, is_held ? epigraph_->layout() : layout_,
                                    is_held ? epigraph_->modes() : std::span<const double>(),
                                    differences_, may_be_partial_);
  for (double& value : values.numbers()) {
    value *= user_sign();
  }
  return values;
}

}  // namespace engine
}  // namespace corbel::detail
