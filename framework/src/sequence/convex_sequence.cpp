#include "sequence/convex_sequence.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "approximation/linearization.hpp"
#include "decomposition/ks_decomposition.hpp"
#include "dual/dual_method.hpp"
#include "dual/screening.hpp"
#include "parallel/loops.hpp"
#include "sequence/acceleration.hpp"
#include "sequence/completion.hpp"
#include "sequence/conflict.hpp"
#include "sequence/merit.hpp"
#include "sequence/progress.hpp"
#include "sequence/steadying.hpp"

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

/// Far from the optimum an inexact answer to the subproblem does as well as an exact one. It may be
/// `rough` unless it is to be corrected, which needs to see clearly which rows are active.
double accuracy_for(double error, double tolerance, bool rough) {
  const double wanted = std::min(error * std::sqrt(error), 1e-2) * (rough ? 5e-2 : 1e-3);
  return std::max({wanted, (rough ? 1e-3 : 1e-4) * tolerance, 1e-13});
}

class ConvexSequence {
 public:
  ConvexSequence(Run& run, Method method)
      : run_(run),
        layout_(run.layout()),
        options_(run.options()),
        method_(method),
        safeguarded_(!options_.sequence.printed),
        linearization_(layout_, run.test(), method == Method::ks && options_.ks.printed),
        limits_(layout_.variables(), widest_move(layout_, options_)),
        decomposition_(layout_.hierarchy, options_.ks),
        multipliers_(layout_.rows()) {
    if (layout_.has_remainder) {
      steadying_.emplace(layout_, options_.tolerance, method);
    }
  }

  Ending solve(std::span<const double> start) {
    here_.x.assign(start.begin(), start.end());
    if (Failure failure = analyze(here_)) {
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
        ending = explain_rest();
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

  Failure analyze(Point& point) {
    Failure failure = run_.evaluate(point);
    return failure ? failure : run_.differentiate(point);
  }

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
      steadying_->observe(linearization_, step_, neighbour_, here_, last().kkt_residual,
                          progress_.idle() > 40);
    }
    const Failure failure = completion_.update(run_, here_, multipliers_, step_.relaxed);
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
    linearization_.build(steadying_ ? completion_.expansion(multipliers_)
                                    : Expansion{layout_.pattern, here_, neighbour, multipliers_},
                         limits_);
    linearization_.warm_start(multipliers_, step_);
    if (steadying_) {
      steadying_->adjust(linearization_, step_);
    }
  }

  void solve_subproblem() {
    Subproblem& problem = linearization_.subproblem();
    accuracy_ = steadying_ ? accuracy_for(last().kkt_residual, options_.tolerance, true)
                           : accuracy_for(std::max(last().kkt_residual, last().max_violation),
                                          std::min(options_.tolerance, 10 * options_.feasibility),
                                          !acceleration_.is_on(layout_.variables()));
    if (method_ == Method::ks) {
      decomposition_.solve(problem, accuracy_, step_);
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
    if (steadying_) {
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

  std::optional<Ending> conflict_here(bool at_rest) {
    if (run_.best().violation <= options_.feasibility) {
      return {};
    }
    std::vector<Index> rows = find_conflict(run_, here_, proposed_, at_rest);
    if (rows.empty()) {
      return {};
    }
    return Ending{Status::infeasible, "No design near this one meets all the constraints.",
                  std::move(rows)};
  }

  /// The least violation is often a whole valley, in which the sequence need never come to rest.
  std::optional<Ending> persistent_conflict() {
    const bool persists = step_.relaxed && progress_.idle() > 5 && !failure_ &&
                          linearization_.subproblem().elastic_cost >= highest_elastic_cost;
    return persists ? conflict_here(false) : std::nullopt;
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
    failure_ = analyze(neighbour_);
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

  Ending explain_rest() {
    // At an optimum that was never approached, the test has yet to see the objective's curvature.
    neighbour_.x = here_.x;
    for (Index i = 0; i < layout_.variables(); ++i) {
      const double nudge = 1e-4 * linearization_.sizes()[i];
      neighbour_.x[i] = std::clamp(here_.x[i] + nudge, layout_.lower[i], layout_.upper[i]);
    }
    if (!analyze(neighbour_)) {
      run_.residual(neighbour_, proposed_);
    }
    if (!analyze(here_)) {
      if (largest_of(run_.objective_gradient()) == 0 &&
          last().max_violation <= options_.feasibility) {
        std::fill(proposed_.begin(), proposed_.end(), 0.0);
      }
      if (last().max_violation <= options_.feasibility &&
          run_.residual(here_, proposed_) <= options_.tolerance) {
        return run_.accept(method_, here_, proposed_, 0).value_or(Ending{});
      }
      if (auto conflict = conflict_here(true)) {
        return *conflict;
      }
    }
    return {Status::stalled,
            "The steps stopped making progress before the optimality test passed." +
                (failure_ ? " The last trial point failed: " + *failure_ : "")};
  }

  Run& run_;
  const Layout& layout_;
  const Options& options_;
  Method method_;
  bool safeguarded_;

  Linearization linearization_;
  MoveLimits limits_;
  Screen screen_;
  DualMethod dual_;
  KsDecomposition decomposition_;
  Acceleration acceleration_;
  Merit merit_;
  Progress progress_;
  /// These two work only where the Jacobian is partial.
  Completion completion_;
  std::optional<Steadying> steadying_;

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
