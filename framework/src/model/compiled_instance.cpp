#include "model/compiled_instance.hpp"

#include <limits>

#include "model/cache.hpp"
#include "model/start.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {

std::unique_ptr<Instance> instantiate(const Model& model, const Options& options,
                                      Jacobians jacobians, Purpose purpose) {
  return std::make_unique<engine::CompiledInstance>(model, options, jacobians, purpose);
}

namespace engine {

CompiledInstance::CompiledInstance(const Model& model, const Options& options, Jacobians jacobians,
                                   Purpose purpose)
    : model_(model),
      description_(Access::description(model)),
      notes_(description_.tree->notes),
      differences_(options.differences),
      parameters_(*description_.tree, options.parameters, faults_),
      sensitivities_(description_, parameters_, options.sensitivities, faults_),
      program_(program_for(description_, parameters_, {}, jacobians == Jacobians::formed_if_small)),
      layout_(program_->layout),
      evaluator_(*program_, differences_) {
  faults_.insert(faults_.end(), program_->faults.begin(), program_->faults.end());
  notes_.insert(notes_.end(), program_->notes.begin(), program_->notes.end());
  clear_ranges(layout_, program_->variables->size());
  evaluator_.set_up(parameters_, layout_);
  settle_ranges(*program_, options.start, layout_, faults_, notes_);
  layout_.derivative_error = evaluator_.machine().derivative_error();
  throw_faults(purpose);
}

void CompiledInstance::throw_faults(Purpose purpose) {
  const Tree& tree = program_->tree();
  if (purpose == Purpose::optimization && tree.objective < 0) {
    faults_.push_back({tree.scopes[0].where, "the model has no objective to minimize or maximize"});
  }
  if (purpose == Purpose::optimization && faults_.empty() && layout_.variables() == 0) {
    faults_.push_back(
        {tree.scopes[0].where, "the model has no variables, so there is nothing to optimize"});
  }
  if (!faults_.empty()) {
    std::stable_sort(faults_.begin(), faults_.end(), [](const Diagnostic& a, const Diagnostic& b) {
      return std::tie(a.where.file, a.where.line) < std::tie(b.where.file, b.where.line);
    });
    throw InputError(std::move(faults_));
  }
}

/// Which evaluator gets which point never depends on the threads, since components may keep state.
std::vector<Failure> CompiledInstance::evaluate_all(std::span<Point> points) {
  const std::size_t tasks = std::min(points.size(), worthwhile_evaluators());
  while (helpers_.size() + 1 < tasks) {
    helpers_.push_back(std::make_unique<Evaluator>(*program_, differences_));
    helpers_.back()->set_up_like(evaluator_);
  }
  std::vector<Failure> failures(points.size());
  parallel_for(tasks, [&](std::size_t task) {
    Evaluator& evaluator = task == 0 ? evaluator_ : *helpers_[task - 1];
    for (std::size_t k = task; k < points.size(); k += tasks) {
      failures[k] = evaluator.evaluate(points[k]);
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

void CompiledInstance::describe(const Point& point, Analysis& analysis) {
  analysis.title = description_.title;
  analysis.notes = notes_;
  analysis.variables = Access::construct<Values>(program_->variables, point.x);
  analysis.lower = layout_.lower;
  analysis.upper = layout_.upper;
  std::vector<double> outputs(program_->outputs->size(), std::numeric_limits<double>::quiet_NaN());
  if (count_of(point.rows) == layout_.rows() && !std::isnan(point.objective)) {
    // After an interrupt, a component may refuse to run again. What the point holds still stands.
    analysis.utilisation.assign(point.rows.size(), std::numeric_limits<double>::quiet_NaN());
    if (!evaluator_.move_to(point.x)) {
      evaluator_.report(outputs, analysis.utilisation);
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
  Values values = sensitivities_.at(point, multipliers, layout_, differences_,
                                    program_->variant.may_be_partial);
  for (double& value : values.numbers()) {
    value *= user_sign();
  }
  return values;
}

}  // namespace engine
}  // namespace corbel::detail
