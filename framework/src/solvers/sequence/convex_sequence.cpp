#include "solvers/sequence/convex_sequence.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "approximation/linearization.hpp"
#include "numerics/parallel/loops.hpp"
#include "solvers/sequence/acceleration.hpp"
#include "solvers/sequence/completion.hpp"
#include "solvers/sequence/endings.hpp"
#include "solvers/sequence/merit.hpp"
#include "solvers/sequence/progress.hpp"
#include "solvers/sequence/reduced_gradient_parent.hpp"
#include "solvers/sequence/steadying.hpp"
#include "subproblem/decomposition/ks_decomposition.hpp"
#include "subproblem/interior_point/dual_method.hpp"
#include "subproblem/interior_point/screening.hpp"

namespace corbel::detail {
namespace {

constexpr double highest_elastic_cost = 1e7;

/// How far a variable may move in one iteration, relative to its size.
double widest_move(const Layout& layout, const Options& options) {
  if (options.sequence.printed) {
    return 1e6;
  }
  return layout.has_remainder ? 1 : 9;
}

/// How closely a subproblem is solved, by the error e of the design: share · min(e^1.5, cap). Far
/// from the optimum an inexact answer does as well as an exact one.
struct Precision {
  double share;
  double cap;
  /// The finest accuracy that is ever asked, as a part of the tolerance.
  double floor;

  [[nodiscard]] double accuracy(double error, double tolerance) const {
    return std::max({share * std::min(error * std::sqrt(error), cap), floor * tolerance, 1e-13});
  }
};

constexpr Precision rough_precision{5e-2, 1, 1e-3};
/// A step that is to be corrected must show clearly which rows are active.
constexpr Precision sharp_precision{1e-3, 1e-2, 1e-4};
/// The active-set method shows that at any accuracy, which helps while the optimum is distant.
constexpr Precision distant_precision{2e-3, 1, 1e-4};

class ConvexSequence {
 public:
  ConvexSequence(Run& run, Method method)
      : run_(run),
        layout_(run.layout()),
        options_(run.options()),
        method_(method),
        safeguarded_(!options_.sequence.printed),
        completion_(layout_.has_remainder ? std::make_unique<Completion>(layout_) : nullptr),
        linearization_(completion_ ? completion_->layout() : layout_, run.test(),
                       method == Method::ks && options_.ks.printed),
        limits_(layout_.variables(), widest_move(layout_, options_)),
        decomposition_(
            layout_.hierarchy, options_.ks,
            options_.ks.parent == Method::dual ? nullptr : solve_parent_by_reduced_gradient),
        multipliers_(layout_.rows()) {
    if (completion_) {
      steadying_.emplace(layout_, *completion_, linearization_, options_.tolerance);
    }
  }

  Ending solve(std::span<const double> start) {
    here_.x.assign(start.begin(), start.end());
    if (Failure failure = run_.analyze(here_)) {
      return {Status::evaluation_failed, *failure};
    }
    std::optional<Ending> ending = test_point();
    while (!ending) {
      propose_step();
      if (is_optimal_with_new_multipliers()) {
        ending = run_.accept(method_, here_, proposed_, step_.effort);
      } else if (auto conflict = persistent_conflict()) {
        ending = conflict;
      } else if (is_at_rest()) {
        ending = ending_at_rest(run_, method_, here_, proposed_, failure_);
      } else if (try_step()) {
        ending = test_point();
      } else if (run_.should_stop()) {
        ending = Ending{Status::interrupted, "The solve was interrupted."};
      }
    }
    return *ending;
  }

 private:
  [[nodiscard]] const Iteration& last() const { return run_.history().back(); }

  /// Ends the iteration at `here_`, and learns what it can from the step that led there.
  std::optional<Ending> test_point() {
    if (auto ending = run_.accept(method_, here_, multipliers_, step_.effort)) {
      return ending;
    }
    progress_.record(last(), linearization_.objective_scale(), step_.relaxed);
    if (!steadying_) {
      acceleration_.arrive(here_.x, run_.lagrangian(), last().kkt_residual);
      return {};
    }
    if (has_neighbour_) {
      steadying_->observe(step_, neighbour_, here_, last().kkt_residual, progress_.idle() > 40);
    }
    const Failure failure = completion_->update(run_, here_, multipliers_, step_.relaxed);
    linearization_.take_rows();
    return failure ? std::optional(Ending{Status::evaluation_failed, *failure}) : std::nullopt;
  }

  void propose_step() {
    const bool was_relaxed = step_.relaxed;
    linearize();
    solve_subproblem();
    if (was_relaxed && !step_.relaxed) {
      // The last multipliers were elastic costs, and the curvature made from them would choke the
      // step.
      std::fill(multipliers_.begin(), multipliers_.end(), 0.0);
      linearization_.forget();
      linearize();
      solve_subproblem();
    }
    correct_step();
  }

  void linearize() {
    const Point* neighbour = has_neighbour_ && safeguarded_ ? &neighbour_ : nullptr;
    const Expansion expansion = completion_ ? completion_->expansion(multipliers_)
                                            : Expansion{here_, neighbour, multipliers_};
    linearization_.build(expansion, limits_);
    linearization_.warm_start(expansion.multipliers, step_);
    if (steadying_) {
      steadying_->adjust(step_);
    }
  }

  [[nodiscard]] double accuracy_for(const Subproblem& problem) const {
    if (steadying_) {
      return rough_precision.accuracy(last().kkt_residual, options_.tolerance);
    }
    const double error = std::max(last().kkt_residual, last().max_violation);
    const double tolerance = std::min(options_.tolerance, 10 * options_.feasibility);
    if (!acceleration_.is_on(layout_.variables())) {
      return rough_precision.accuracy(error, tolerance);
    }
    // From an infeasible design the subproblem may need its elastic variables, and so the barrier.
    const bool is_distant = method_ == Method::dual && ActiveSet::suits(problem) && error > 0.5 &&
                            last().max_violation <= options_.feasibility;
    return (is_distant ? distant_precision : sharp_precision).accuracy(error, tolerance);
  }

  void solve_subproblem() {
    Subproblem& problem = linearization_.subproblem();
    accuracy_ = accuracy_for(problem);
    if (method_ == Method::ks) {
      decomposition_.solve(problem, accuracy_, step_);
    } else if (completion_) {
      dual_.solve(problem, accuracy_, step_);
    } else {
      screen_.solve(problem, accuracy_, step_,
                    [&](const Subproblem& part, double within, Step& step) {
                      dual_.solve(part, within, step);
                    });
    }
    length_ = largest_of(step_.t);
    // If a short step leaves a row violated, it is the elastic cost that is too low, not the
    // limits.
    if (step_.relaxed && length_ < 0.5 * limits_.reach() &&
        problem.elastic_cost < highest_elastic_cost) {
      problem.elastic_cost *= 100;
      progress_ = {};
    }
  }

  void correct_step() {
    if (method_ == Method::ks && safeguarded_ && !options_.ks.printed) {
      acceleration_.polish(linearization_.subproblem(), dual_, step_);
    }
    if (safeguarded_ && acceleration_.correct(linearization_, dual_, step_)) {
      length_ = largest_of(step_.t);
    }
    linearization_.multipliers_of(step_, proposed_);
    if (completion_) {
      completion_->widen(proposed_);
    }
    if (steadying_ && method_ == Method::ks) {
      steadying_->hold_back(multipliers_, proposed_);
    }
  }

  /// The subproblem's multipliers may show that this point is optimal, which saves an analysis.
  bool is_optimal_with_new_multipliers() {
    const bool feasible = last().max_violation <= options_.feasibility;
    const bool wanted = acceleration_.learns_from(step_);
    if (steadying_ || !(wanted || (feasible && last().kkt_residual < 1e3 * options_.tolerance))) {
      return false;
    }
    const double residual = run_.residual(here_, proposed_);
    if (wanted) {
      acceleration_.depart(here_.x, run_.lagrangian());
    }
    return feasible && residual <= options_.tolerance;
  }

  /// The least violation is often a whole valley, in which the sequence need never come to rest.
  std::optional<Ending> persistent_conflict() {
    const bool persists = step_.relaxed && progress_.idle() > 5 && !failure_ &&
                          linearization_.subproblem().elastic_cost >= highest_elastic_cost;
    return persists ? ending_by_conflict(run_, here_, proposed_, false) : std::nullopt;
  }

  bool is_at_rest() {
    short_steps_ = length_ < 1e-13 ? short_steps_ + 1 : 0;
    const bool at_least_violation =
        step_.relaxed && linearization_.subproblem().elastic_cost >= highest_elastic_cost &&
        progress_.idle() > 3 && last().step < 1e-3;
    const int patience = steadying_ ? 75 : 25;
    return short_steps_ > 3 || !std::isfinite(length_) || at_least_violation ||
           (safeguarded_ && progress_.idle() > patience);
  }

  bool try_step() {
    linearization_.destination(here_, step_, neighbour_.x);

    failure_ = run_.analyze(neighbour_);
    has_neighbour_ = !failure_;
    // With a partial Jacobian the subproblem errs to first order, so the merit cannot judge it.
    const bool judged = safeguarded_ && !steadying_;
    if (failure_ ||
        (judged && !merit_.accepts(linearization_, step_, accuracy_, here_, neighbour_))) {
      limits_.after_rejected(length_);
      acceleration_.forget();
      return false;
    }
    if (safeguarded_) {
      limits_.after_accepted(step_.t);
      // The merit's weights change from step to step, so it alone does not rule out a cycle.
      if (judged && !step_.relaxed && progress_.idle() % 8 == 7) {
        limits_.after_rejected(length_);
      }
    }
    std::swap(here_, neighbour_);
    std::swap(multipliers_, proposed_);
    return true;
  }

  Run& run_;
  const Layout& layout_;
  const Options& options_;
  Method method_;
  bool safeguarded_;

  /// These two exist only where the Jacobian is partial.
  std::unique_ptr<Completion> completion_;
  std::optional<Steadying> steadying_;
  Linearization linearization_;
  MoveLimits limits_;
  Screen screen_;
  DualMethod dual_;
  KsDecomposition decomposition_;
  Acceleration acceleration_;
  Merit merit_;
  Progress progress_;

  Point here_;
  /// The last point or the last trial.
  Point neighbour_;
  bool has_neighbour_ = false;
  Failure failure_;
  Step step_;
  double accuracy_ = 0;
  double length_ = 0;
  int short_steps_ = 0;
  /// In the user's units: those of this point, and those that the subproblem proposes.
  std::vector<double> multipliers_;
  std::vector<double> proposed_;
};

}  // namespace

Ending solve_by_convex_sequence(Run& run, std::span<const double> start, Method method) {
  return ConvexSequence(run, method).solve(start);
}

}  // namespace corbel::detail
