#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"
#include "corbel/options.hpp"
#include "corbel/values.hpp"

namespace corbel {

namespace detail {
struct StateInputs;
}

enum class Status {
  optimal,  ///< The true model passed the optimality test.
  infeasible,
  unbounded,
  stalled,
  iteration_limit,
  evaluation_failed,
  interrupted,
};

std::string_view to_string(Status status);

/// The true model at one point.
struct Analysis {
  std::string title{};
  double objective = std::numeric_limits<double>::quiet_NaN();
  double max_violation = std::numeric_limits<double>::quiet_NaN();

  Values variables{};
  /// The bounds, in the order of `variables`.
  std::vector<double> lower{};
  std::vector<double> upper{};
  Values outputs{};

  /// The lesser side minus the greater, so at most 0 where met; left minus right for an equality.
  /// The two halves of `a <= b <= c` end in `:lower` and `:upper`.
  Values constraints{};
  /// In the order of `constraints`: 1 at the limit, and demand over capacity where both are
  /// positive.
  std::vector<double> utilisation{};
  /// In the same order: what each violation is relative to.
  std::vector<double> sizes{};

  /// Why the model has no value here, or why the solve ended other than `optimal`.
  std::string message{};
  /// Warnings about the input.
  std::vector<Diagnostic> notes{};
  /// What `truss_results` needs to analyse the model's structures again.
  std::shared_ptr<const detail::StateInputs> state_inputs{};

  /// By path without brackets, the units of the parameters, variables, outputs and constraints that
  /// have one: as stated, or else in SI.
  std::map<std::string, std::string> units{};
  std::string objective_unit{};
};

/// The independent blocks of constraints that remain of a model with no subsystems, once its
/// linking variables and constraints are taken away. All is 0 unless there are several blocks and
/// at least ten variables.
struct BlockStructure {
  std::size_t count = 0;
  /// The number of variables in the largest block.
  std::size_t largest = 0;
  std::size_t linking_variables = 0;
  std::size_t linking_constraints = 0;
};

/// How `Method::ks` has split a model.
struct Decomposition {
  /// The number of child problems, at all levels.
  std::size_t children = 0;
  /// Those among them that answer to prices. The others only pass up cuts.
  std::size_t priced_children = 0;
  /// How many of the model's variables the root optimizes.
  std::size_t root_variables = 0;
};

/// One of the distinct optima that several starts have reached.
struct LocalOptimum {
  double objective = 0;
  /// How many solves ended here.
  int count = 0;
  Values variables{};
};

/// How the search over discrete values or stock sections has ended.
struct StockSearch {
  /// The objective; for a structure from a catalogue, its mass.
  double mass = 0;
  /// The objective where any value between the discrete ones is allowed, if that optimum was found.
  double continuous_objective = std::numeric_limits<double>::quiet_NaN();
  /// By how much the objective is worse than that: 0.05 for 5 %.
  double excess = std::numeric_limits<double>::quiet_NaN();
  /// Those of the search alone.
  int analyses = 0;
  /// Whether every choice was analysed, so that none is better.
  bool is_exhaustive = false;
  /// The path of each discrete variable, with its value or the name of its section.
  std::vector<std::pair<std::string, std::string>> choices{};
};

/// The optimum, or for any other status the best point seen.
struct Result : Analysis {
  Status status = Status::evaluation_failed;
  /// The method that was asked for, or for `automatic` the one that ended the solve.
  Method method = Method::dual;
  double kkt_residual = std::numeric_limits<double>::quiet_NaN();

  /// In the order of `constraints`: what the objective gains for each unit by which the
  /// constraint's value may exceed 0.
  std::vector<double> multipliers{};
  /// d(objective)/d(parameter), for `Options::sensitivities`.
  Values sensitivities{};
  /// When infeasible: the constraints that cannot hold together.
  std::vector<std::string> conflict{};
  BlockStructure blocks{};

  int iterations = 0;
  /// Every evaluation of the model, rejected steps included.
  int analyses = 0;
  double seconds = 0;
  std::vector<Iteration> history{};

  /// How often the model's components and external programs computed their values, differences
  /// included. Each copy counts.
  std::size_t component_runs = 0;
  /// The relative noise that was measured in the model's values, where it limited the accuracy of
  /// the answer; otherwise 0.
  double noise = 0;
  /// From `Method::ks`.
  std::optional<Decomposition> decomposition{};
  /// With several `Options::starts`: the distinct optima, the best first.
  std::vector<LocalOptimum> optima{};
  /// For a model with discrete variables, of which this is then the discrete design. `optimal` says
  /// that it has passed the true model, and that the search found no change of one variable that
  /// is better. The multipliers are those of the continuous optimum.
  std::optional<StockSearch> stock{};
};

}  // namespace corbel
