#include "model/instance.hpp"

#include <limits>

#include "model/cache.hpp"
#include "model/run/evaluator.hpp"
#include "model/sensitivity.hpp"
#include "model/start.hpp"
#include "parallel/chunks.hpp"

namespace corbel::detail::engine {
namespace {

class CompiledInstance final : public Instance {
 public:
  /// Adds to `faults`. With any, the instance must not be used.
  CompiledInstance(const Model& model, const Options& options, Jacobians jacobians,
                   std::vector<Diagnostic>& faults)
      : model_(model),
        description_(Access::description(model)),
        differences_(options.differences),
        parameters_(*description_.tree, options.parameters, faults),
        sensitivities_(description_, parameters_, options.sensitivities, faults),
        program_(
            program_for(description_, parameters_, {}, jacobians == Jacobians::formed_if_small)),
        layout_(program_->layout),
        evaluator_(*program_, differences_),
        notes_(description_.tree->notes) {
    faults.insert(faults.begin(), program_->faults.begin(), program_->faults.end());
    notes_.insert(notes_.end(), program_->notes.begin(), program_->notes.end());
    clear_ranges(layout_, program_->variables->size());
    evaluator_.set_up(parameters_, layout_);
    settle_ranges(*program_, options.start, layout_, faults, notes_);
    layout_.derivative_error = evaluator_.machine().derivative_error();
  }

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  [[nodiscard]] bool maximizes() const override { return program_->tree().maximizes; }

  Failure evaluate(Point& point) override { return evaluator_.evaluate(point); }
  Failure differentiate(Point& point) override { return evaluator_.differentiate(point); }
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient) override {
    return evaluator_.add_remainder(objective_weight, row_weights, gradient);
  }

  /// Which helper gets which point never depends on the threads, since components may keep state.
  std::vector<Failure> evaluate_all(std::span<Point> points) override {
    const std::size_t tasks = std::min(points.size(), worthwhile_helpers());
    if (tasks <= 1) {
      return Instance::evaluate_all(points);
    }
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

  void describe(const Point& point, Analysis& analysis) override {
    analysis.title = description_.title;
    analysis.notes = notes_;
    analysis.variables = Values(program_->variables, point.x);
    analysis.lower = layout_.lower;
    analysis.upper = layout_.upper;
    std::vector<double> outputs(program_->outputs->size(),
                                std::numeric_limits<double>::quiet_NaN());
    if (count_of(point.rows) == layout_.rows() && !std::isnan(point.objective)) {
      // After an interrupt, a component may refuse to run again. What the point holds still stands.
      analysis.utilisation.assign(point.rows.size(), std::numeric_limits<double>::quiet_NaN());
      if (!evaluator_.move_to(point.x)) {
        evaluator_.report(outputs, analysis.utilisation);
      }
      analysis.constraints = Values(program_->rows, point.rows);
      analysis.sizes = point.sizes;
      if (program_->tree().objective >= 0) {
        analysis.objective = user_sign() * point.objective;
      }
    }
    analysis.outputs = Values(program_->outputs, std::move(outputs));
  }

  Values sensitivities(const Point& point, std::span<const double> multipliers) override {
    Values values = sensitivities_.at(point, multipliers, layout_, differences_,
                                      program_->variant.may_be_partial);
    for (double& value : values.numbers()) {
      value *= user_sign();
    }
    return values;
  }

 private:
  [[nodiscard]] double user_sign() const { return maximizes() ? -1 : 1; }

  /// A helper costs a machine's memory, and a task more than a few small formulas do.
  [[nodiscard]] std::size_t worthwhile_helpers() const {
    constexpr std::int64_t most_helpers = 64;
    constexpr std::int64_t spare_numbers = 8'000'000;
    constexpr Index few_terms = 2000;
    const Graph& graph = program_->graph;
    const bool confined =
        std::any_of(program_->components.begin(), program_->components.end(),
                    [&](const auto& component) { return graph.source(component.first).confined; });
    if (confined ||
        (program_->components.empty() && graph.terms() + graph.size(Array::slots) < few_terms)) {
      return 1;
    }
    return std::min(most_helpers, spare_numbers / graph.size(Array::slots));
  }

  /// Keeps the description alive.
  Model model_;
  Description& description_;
  DifferenceOptions differences_;
  Parameters parameters_;
  Sensitivities sensitivities_;
  std::shared_ptr<const Program> program_;
  Layout layout_;
  Evaluator evaluator_;
  std::vector<std::unique_ptr<Evaluator>> helpers_;
  std::vector<Diagnostic> notes_;
};

}  // namespace
}  // namespace corbel::detail::engine

namespace corbel::detail {

std::unique_ptr<Instance> instantiate(const Model& model, const Options& options,
                                      Jacobians jacobians, Purpose purpose) {
  std::vector<Diagnostic> faults;
  auto instance = std::make_unique<engine::CompiledInstance>(model, options, jacobians, faults);
  const engine::Tree& tree = *Access::description(model).tree;
  if (purpose == Purpose::optimization && tree.objective < 0) {
    faults.push_back({tree.scopes[0].where, "the model has no objective to minimize or maximize"});
  }
  if (purpose == Purpose::optimization && faults.empty() && instance->layout().variables() == 0) {
    faults.push_back(
        {tree.scopes[0].where, "the model has no variables, so there is nothing to optimize"});
  }
  if (!faults.empty()) {
    std::stable_sort(faults.begin(), faults.end(), [](const Diagnostic& a, const Diagnostic& b) {
      return std::tie(a.where.file, a.where.line) < std::tie(b.where.file, b.where.line);
    });
    throw InputError(std::move(faults));
  }
  return instance;
}

}  // namespace corbel::detail
