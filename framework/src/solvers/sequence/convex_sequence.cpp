#include "solvers/sequence/convex_sequence.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "approximation/linearization.hpp"
#include "numerics/parallel/loops.hpp"
#include "solvers/sequence/acceleration.hpp"
#include "solvers/sequence/endings.hpp"
#include "solvers/sequence/merit.hpp"
#include "solvers/sequence/progress.hpp"
#include "solvers/sequence/reduced_gradient_parent.hpp"
#include "solvers/sequence/retained_rows.hpp"
#include "subproblem/decomposition/ks_decomposition.hpp"
#include "subproblem/dual/dual_or_interior_point.hpp"
#include "subproblem/screening.hpp"

namespace corbel::detail {
namespace {

constexpr double highest_elastic_cost = 1e7;

/// How many derivatives of retained rows are held: with Newton's method to follow, and without.
constexpr std::size_t few_exact_entries = 500'000;
constexpr std::size_t most_exact_entries = 50'000'000;

/// How far a variable may move in one iteration, relative to its size.
double widest_move(const Options& options) { return options.sequence.printed ? 1e6 : 9; }

std::unique_ptr<RetainedRows> screening_for(Run& run, Successor successor) {
  return run.layout().has_remainder
             ? std::make_unique<RetainedRows>(
                   run, successor == Successor::newton ? few_exact_entries : most_exact_entries)
             : nullptr;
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
  ConvexSequence(Run& run, Method method, Successor successor)
      : run_(run),
        layout_(run.layout()),
        options_(run.options()),
        method_(method),
        successor_(successor),
        safeguarded_(!options_.sequence.printed),
        retained_(screening_for(run, successor)),
        linearization_(retained_ ? retained_->layout() : layout_, run,
                       method == Method::ks && options_.ks.printed),
        limits_(layout_.variables(), widest_move(options_)),
        dual_(interior_point_, options_.sequence.printed, [&run] { return run.should_stop(); }),
        decomposition_(
            layout_, options_.ks, [&run] { return run.should_stop(); },
            options_.ks.parent == Method::dual ? nullptr : solve_parent_by_reduced_gradient),
        multipliers_(layout_.rows()) {}

  Ending solve(std::span<const double> start) {
    here_.x.assign(start.begin(), start.end());
    if (Failure failure = run_.analyze(here_)) {
      return {Status::evaluation_failed, *failure};
    }
    std::optional<Ending> ending = test_point();
    while (!ending) {
      propose_step();
      if (!step_.converged && run_.should_stop()) {
        return interruption();
      }
      if (is_optimal_with_new_multipliers()) {
        ending = run_.accept(method_, here_, proposed_, step_.effort, step_.solver);
      } else if (auto conflict = persistent_conflict()) {
        ending = conflict;
      } else if (is_time_to_hand_over()) {
        ending = Ending{};
      } else if (is_at_rest()) {
        ending = ending_at_rest(run_, method_, here_, proposed_, failure_, step_.converged);
      } else if (try_step()) {
        ending = test_point();
      } else if (run_.should_stop()) {
        ending = interruption();
      }
    }
    return *ending;
  }

 private:
  [[nodiscard]] const Iteration& last() const { return run_.history().back(); }

  /// Ends the iteration at `here_`, and learns what it can from the step that led there.
  std::optional<Ending> test_point() {
    if (auto ending = run_.accept(method_, here_, multipliers_, step_.effort, step_.solver)) {
      return ending;
    }
    ++iterations_;
    is_analysed_here_ = true;
    progress_.record(last(), linearization_.objective_scale(), step_.relaxed);
    acceleration_.arrive(here_.x, run_.lagrangian(), last().kkt_residual);
    const Failure failure =
        retained_ ? retained_->move_to(here_, multipliers_, step_.relaxed) : Failure();
    return failure ? std::optional(Ending{Status::evaluation_failed, *failure}) : std::nullopt;
  }

  void propose_step() {
    const bool was_relaxed = step_.relaxed;
    solve_subproblem();
    if (was_relaxed && !step_.relaxed) {
      // The last multipliers were elastic costs, and the curvature made from them would choke the
      // step.
      std::fill(multipliers_.begin(), multipliers_.end(), 0.0);
      linearization_.forget();
      solve_subproblem();
    }
    for (int round = 0;
         round < 2 && retained_ && is_analysed_here_ && retained_->extend(here_, step_.multipliers);
         ++round) {
      solve_subproblem();
    }
    correct_step();
  }

  void linearize() {
    Expansion expansion{retained_ ? retained_->point() : here_, nullptr, multipliers_};
    if (safeguarded_) {
      expansion.neighbour = retained_        ? retained_->neighbour()
                            : has_neighbour_ ? &neighbour_
                                             : nullptr;
    }
    if (retained_) {
      linearization_.take_rows();
    }
    linearization_.build(expansion, limits_);
    linearization_.warm_start(multipliers_, step_);
  }

  [[nodiscard]] double accuracy_for(const Subproblem& problem) const {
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
    linearize();
    Subproblem& problem = linearization_.subproblem();
    accuracy_ = accuracy_for(problem);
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
      acceleration_.polish(linearization_.subproblem(), interior_point_, step_);
    }
    if (safeguarded_ && acceleration_.correct(linearization_, interior_point_, step_)) {
      length_ = largest_of(step_.t);
    }
    linearization_.multipliers_of(step_, proposed_);
  }

  /// The subproblem's multipliers may show that this point is optimal, which saves an analysis.
  bool is_optimal_with_new_multipliers() {
    const bool feasible = last().max_violation <= options_.feasibility;
    const bool wanted = acceleration_.learns_from(step_);
    if ((retained_ && !is_analysed_here_) ||
        !(wanted || (feasible && last().kkt_residual < 1e3 * run_.tolerance()))) {
      return false;
    }
    const double residual = run_.residual(here_, proposed_);
    if (wanted) {
      acceleration_.depart(here_.x, run_.lagrangian());
    }
    // A point that the test has refused with new multipliers is not shown to it again.
    return feasible && residual <= run_.tolerance() &&
           std::exchange(retested_, iterations_) != iterations_;
  }

  /// The least violation is often a whole valley, in which the sequence need never come to rest.
  std::optional<Ending> persistent_conflict() {
    const bool persists = step_.relaxed && progress_.idle() > 5 && !failure_ &&
                          linearization_.subproblem().elastic_cost >= highest_elastic_cost;
    return persists ? ending_by_conflict(run_, here_, proposed_) : std::nullopt;
  }

  /// Frozen forces bring a design near the optimum, but do not converge to it. With many variables
  /// exact gradients do so slowly, and each subproblem is dense.
  [[nodiscard]] bool is_time_to_hand_over() const {
    constexpr Index many_variables = 150;
    if (successor_ == Successor::none) {
      return false;
    }
    if (layout_.variables() <= many_variables) {
      return iterations_ > (progress_.idle() > 5 ? 0 : 30);
    }
    const bool is_exact = !retained_ || retained_->covers(proposed_);
    return is_exact ? iterations_ > 8 : iterations_ > 6 || !is_analysed_here_;
  }

  bool is_at_rest() {
    short_steps_ = length_ < 1e-13 ? short_steps_ + 1 : 0;
    const bool at_least_violation =
        step_.relaxed && linearization_.subproblem().elastic_cost >= highest_elastic_cost &&
        progress_.idle() > 3 && last().step < 1e-3;
    return short_steps_ > 3 || !std::isfinite(length_) || at_least_violation ||
           (safeguarded_ && progress_.idle() > 25);
  }

  bool try_step() {
    linearization_.destination(here_, step_, neighbour_.x);
    is_analysed_here_ = false;
    failure_ = run_.analyze(neighbour_);
    has_neighbour_ = !failure_;
    if (failure_ ||
        (safeguarded_ && !merit_.accepts(linearization_, step_, accuracy_, here_, neighbour_))) {
      limits_.after_rejected(length_);
      acceleration_.forget();
      return false;
    }
    if (safeguarded_) {
      limits_.after_accepted(step_.t);
      // The merit's weights change from step to step, so it alone does not rule out a cycle.
      if (!step_.relaxed && progress_.idle() % 8 == 7) {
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
  Successor successor_;
  bool safeguarded_;

  /// Null where the Jacobian is formed.
  std::unique_ptr<RetainedRows> retained_;
  Linearization linearization_;
  MoveLimits limits_;
  Screen screen_;
  InteriorPointSolver interior_point_;
  DualOrInteriorPoint dual_;
  KsDecomposition decomposition_;
  Acceleration acceleration_;
  Merit merit_;
  Progress progress_;

  Point here_;
  /// The last point or the last trial.
  Point neighbour_;
  bool has_neighbour_ = false;
  /// Whether the model's latest analysis is that of `here_`.
  bool is_analysed_here_ = true;
  int iterations_ = 0;
  int retested_ = 0;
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

Ending solve_by_convex_sequence(Run& run, std::span<const double> start, Method method,
                                Successor successor) {
  return ConvexSequence(run, method, successor).solve(start);
}

}  // namespace corbel::detail
