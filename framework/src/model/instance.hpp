#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/result.hpp"
#include "problem/problem.hpp"

namespace corbel::detail {

namespace engine {
class Epigraph;
class KinkLog;
}  // namespace engine

/// A model with its parameters fixed and its own workspace: what one solve works on.
/// A maximized objective is negated, so that solvers always minimize.
class Instance : public virtual Problem {
 public:
  [[nodiscard]] virtual bool maximizes() const = 0;
  /// How often the users' components have computed their values.
  [[nodiscard]] virtual std::size_t component_runs() = 0;

  /// Replaces a variable's bounds, before any solve, and moves its start within them.
  virtual void set_bounds(Index variable, double lower, double upper) = 0;

  /// Whether a `min`, `max`, `abs` or `interpolate` depends on the design.
  [[nodiscard]] virtual bool has_kinks() const = 0;
  virtual engine::KinkLog& kink_log() = 0;
  /// Made on first use. Null if it would be too large.
  virtual engine::Epigraph* epigraph() = 0;

  /// Names and reports the model at `point`, in the user's sign, leaving `max_violation` and
  /// `message` alone. It evaluates again only if the last evaluation was elsewhere. A point with
  /// no rows, where the model has no value, gives the title, variables, bounds and notes, and
  /// NaN for every output.
  virtual void describe(const Point& point, Analysis& analysis) = 0;

  /// d(f + Σ multipliers g)/d(parameter) at `point`, with the share of active bounds that depend on
  /// the parameter, in the user's sign: one value for each entry of `Options::sensitivities`.
  /// The point and the multipliers may be those of the epigraph.
  virtual Values sensitivities(const Point& point, std::span<const double> multipliers) = 0;
};

/// Whether a large component's Jacobian may be left to `Problem::add_remainder`.
enum class Jacobians { formed, formed_if_small };

/// Only a model that is to be optimized needs an objective and variables.
enum class Purpose { analysis, optimization };

/// Applies the options' `parameters`, `start` and `sensitivities`. The model is compiled on first
/// use and shared from then on. Throws one InputError with every fault.
std::unique_ptr<Instance> instantiate(const Model& model, const Options& options,
                                      Jacobians jacobians, Purpose purpose = Purpose::analysis);

}  // namespace corbel::detail
