#include "sequence/convex_sequence.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "approximation/linearization.hpp"
#include "decomposition/ks_decomposition.hpp"
#include "dual/dual_method.hpp"
#include "dual/screening.hpp"
#include "problem/knob.hpp"
#include "sequence/acceleration.hpp"
#include "sequence/completion.hpp"
#include "sequence/conflict.hpp"
#include "sequence/merit.hpp"
#include "sequence/progress.hpp"

namespace corbel::detail {
namespace {

constexpr double highest_elastic_cost = 1e9;

class ConvexSequence {
 public:
  ConvexSequence(Run& run, Method method)
      : run_(run),
        layout_(run.layout()),
        options_(run.options()),
        method_(method),
        printed_(options_.sequence.printed),
        linearization_(layout_, run.test()),
        limits_(layout_.variables(),
                printed_ ? 1e6 : (layout_.has_remainder ? KNOB(rw, 1) : KNOB(wide, 9))),
        decomposition_(layout_.hierarchy, options_.ks),
        multipliers_(layout_.rows()) {}

  Ending solve(std::span<const double> start) {
    here_.x.assign(start.begin(), start.end());
    if (Failure failure = analyze(here_)) {
      return {Status::evaluation_failed, *failure};
    }
    std::optional<Ending> ending = arrive();
    while (!ending) {
      linearize();
      solve_subproblem();
      if (is_optimal_already()) {
        return *run_.accept(method_, here_, proposed_, step_.effort);
      }
      if (is_at_rest()) {
        return give_up();
      }
      if (try_step()) {
        ending = arrive();
      } else if (run_.should_stop()) {
        return {Status::interrupted, "The solve was interrupted."};
      }
    }
    return *ending;
  }

 private:
  Failure analyze(Point& point) {
    Failure failure = run_.evaluate(point);
    return failure ? failure : run_.differentiate(point);
  }

  std::optional<Ending> arrive() {
    if (auto ending = run_.accept(method_, here_, multipliers_, step_.effort)) {
      return ending;
    }
    remember_secant();
    progress_.record(run_.history().back(), linearization_.objective_scale());
    if (relaxed_ && run_.history().back().step > 0.5 && run_.history().size() < 100)
      progress_.reset();
    if (layout_.has_remainder) {
      if (Failure failure = completion_.update(run_, here_, multipliers_)) {
        return Ending{Status::evaluation_failed, *failure};
      }
    }
    return {};
  }

  void linearize() {
    const Point* neighbour = has_neighbour_ && !printed_ ? &other_ : nullptr;
    linearization_.build(layout_.has_remainder
                             ? completion_.expansion()
                             : Expansion{layout_.pattern, here_, neighbour, multipliers_},
                         limits_);
  }

  void solve_subproblem() {
    Subproblem& problem = linearization_.subproblem();
    const Iteration& last = run_.history().back();
    const double error = std::min(1.0, std::max(last.kkt_residual, last.max_violation));
    const double finest = KNOB(fin, 1e-4) * std::min(options_.tolerance, 10 * options_.feasibility);
    const double accuracy =
        std::clamp(KNOB(acc, 1e-3) * error * std::sqrt(error), std::max(finest, 1e-13),
                   std::max(finest, KNOB(accmax, 1e-5)));
    linearization_.warm_start(multipliers_, step_);
    if (layout_.has_remainder && last.kkt_residual < KNOB(sstart, 0.1)) {
      problem.anchors = step_.multipliers;
      problem.softness.resize(problem.rows());
      for (Index j = 0; j < problem.rows(); ++j)
        problem.softness[j] =
            (problem.pattern.end(j) - problem.pattern.begin(j) > 16 ? KNOB(sl, 0) : 1) *
            KNOB(soft, 0.1) /
            (1.0 / problem.variables() + KNOB(sn, 1) * std::abs(problem.anchors[j]));
    }
    if (method_ == Method::ks) {
      decomposition_.solve(problem, accuracy, step_);
    } else {
      screen_.solve(problem, accuracy, step_,
                    [&](const Subproblem& part, double within, Step& step) {
                      dual_.solve(part, within, step);
                    });
    }
    relaxed_ = length_of(step_.multipliers) > 0.99 * problem.elastic_cost;
    if (relaxed_ && length_of(step_.t) < 0.1 && problem.elastic_cost < highest_elastic_cost) {
      problem.elastic_cost *= 100;
      progress_.reset();
    }
    if (!relaxed_ && !printed_ && KNOB(accel, 1) > 0 &&
        (!layout_.has_remainder || KNOB(racc, 0) > 0) && length_of(step_.t) < KNOB(astep, 0.5)) {
      acceleration_.correct(linearization_, dual_, step_);
    }
    linearization_.multipliers_of(step_, proposed_);
    if (layout_.has_remainder) {
      const double w = std::clamp(KNOB(lagk, 30) * last.kkt_residual,
                                  (method_ == Method::ks ? KNOB(kavg, 0.07) : KNOB(avg, 0.5)), 1.0);
      for (size_t j = 0; j < proposed_.size(); ++j)
        proposed_[j] = multipliers_[j] + w * (proposed_[j] - multipliers_[j]);
    }
  }

  /// The subproblem's multipliers may show that this point is optimal, which saves an analysis.
  bool is_optimal_already() {
    old_lagrangian_.clear();
    if (layout_.has_remainder && rejected_) {
      return false;
    }
    const bool feasible = run_.history().back().max_violation <= options_.feasibility;
    const double residual = run_.residual(here_, proposed_);
    old_lagrangian_.assign(run_.lagrangian().begin(), run_.lagrangian().end());
    return feasible && residual <= options_.tolerance;
  }

  bool is_at_rest() {
    const double length = length_of(step_.t);
    still_ = length < (relaxed_ ? 1e-6 : 1e-13) ? still_ + 1 : 0;
    return still_ > 3 ||
           (progress_.idle() > KNOB(idle, 25) * (layout_.has_remainder ? 3 : 1) && !printed_) ||
           !std::isfinite(length);
  }

  bool try_step() {
    linearization_.destination(here_, step_, other_.x);
    failure_ = analyze(other_);
    has_neighbour_ = !failure_;
    rejected_ = failure_ || !(printed_ || (layout_.has_remainder && KNOB(rmerit, 0) == 0) ||
                              merit_.accepts(linearization_, step_, here_, other_));
    if (rejected_) {
      limits_.after_rejected(step_.t, KNOB(rej, 0.4));
      acceleration_.forget();
      if (has_neighbour_ && !layout_.has_remainder) {
        run_.residual(other_, proposed_);  // shows the optimality test the curvature
      }
      return false;
    }
    if (!printed_) {
      limits_.after_accepted(step_.t);
    }
    if (layout_.has_remainder) {
      completion_.observe(linearization_, step_, here_, other_);
    }
    std::swap(here_, other_);
    std::swap(multipliers_, proposed_);
    return true;
  }

  void remember_secant() {
    if (old_lagrangian_.empty() || relaxed_ || length_of(step_.t) > KNOB(aold, 0.5)) {
      acceleration_.forget();
      return;
    }
    std::vector<double> move(here_.x.size());
    for (std::size_t i = 0; i < move.size(); ++i) {
      move[i] = here_.x[i] - other_.x[i];
      old_lagrangian_[i] = run_.lagrangian()[i] - old_lagrangian_[i];
    }
    acceleration_.remember(std::move(move), std::move(old_lagrangian_));
  }

  Ending give_up() {
    if (run_.best().violation > options_.feasibility && !(layout_.has_remainder && rejected_)) {
      if (auto conflict = find_conflict(run_, here_, proposed_); !conflict.empty()) {
        return {Status::infeasible, "No design near this one meets all the constraints.",
                std::move(conflict)};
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
  bool printed_;
  Linearization linearization_;
  MoveLimits limits_;
  Completion completion_;
  Screen screen_;
  DualMethod dual_;
  KsDecomposition decomposition_;
  Acceleration acceleration_;
  Merit merit_;

  Point here_;
  Point other_;
  bool has_neighbour_ = false;
  bool rejected_ = false;
  bool relaxed_ = false;
  Failure failure_;
  Step step_;
  std::vector<double> multipliers_;
  std::vector<double> proposed_;
  std::vector<double> old_lagrangian_;
  int still_ = 0;
  Progress progress_;
};

}  // namespace

Ending solve_by_convex_sequence(Run& run, std::span<const double> start, Method method) {
  return ConvexSequence(run, method).solve(start);
}

}  // namespace corbel::detail
