#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "model/epigraph.hpp"
#include "model/instance.hpp"
#include "model/sensitivity.hpp"

namespace corbel::detail::engine {

/// The parameters of one instance, which choose its program.
struct InstanceInput {
  InstanceInput(const Model& its_model, const Options& options);

  /// Keeps the description alive.
  Model model;
  Description& description;
  std::vector<Diagnostic> faults;
  Parameters parameters;
};

/// What `instantiate` makes: a shared program, with parameters and memory of its own.
class CompiledInstance final : private InstanceInput, public Instance, public ProgramProblem {
 public:
  /// Throws one InputError with every fault.
  CompiledInstance(const Model& its_model, const Options& options, Jacobians jacobians,
                   Purpose purpose);

  [[nodiscard]] bool maximizes() const override { return program_->tree().maximizes; }
  std::vector<Failure> evaluate_all(std::span<Point> points) override;
  [[nodiscard]] std::size_t component_runs() override;
  void set_bounds(Index variable, double lower, double upper) override;

  [[nodiscard]] bool has_kinks() const override { return program_->kink_lanes > 0; }
  KinkLog& kink_log() override { return kink_log_; }
  Epigraph* epigraph() override;

  void describe(const Point& point, Analysis& analysis) override;
  Values sensitivities(const Point& point, std::span<const double> multipliers) override;

  [[nodiscard]] const std::vector<Diagnostic>& notes() const { return notes_; }

 private:
  void throw_faults(Purpose purpose);
  std::shared_ptr<const StateInputs> state_inputs();
  void describe_units(Analysis& analysis);
  [[nodiscard]] double user_sign() const { return maximizes() ? -1 : 1; }
  [[nodiscard]] std::size_t worthwhile_evaluators() const;

  std::vector<Diagnostic> notes_;
  DifferenceOptions differences_;
  bool may_be_partial_;
  Sensitivities sensitivities_;
  /// For evaluating several points at once.
  std::vector<std::unique_ptr<Evaluator>> helpers_;
  std::optional<Epigraph> epigraph_;
};

}  // namespace corbel::detail::engine
