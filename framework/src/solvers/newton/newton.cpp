#include "solvers/newton/newton.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <optional>

#include "corbel/errors.hpp"
#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"
#include "solvers/newton/barrier.hpp"
#include "solvers/newton/tune.hpp"

namespace corbel::detail {
namespace newton {
namespace {

constexpr int most_halvings = 8;
/// After this many iterations in a row whose step is refused or tiny, the method gives up.
constexpr int patience = 8;

class InteriorPointMethod {
 public:
  InteriorPointMethod(Run& run, SecondOrder& second_order) : run_(run), model_(run, second_order) {}

  Ending solve(std::span<const double> start, NewtonStart kind) {
    const double opening = kind == NewtonStart::cold ? TUNE(MU0, 0.02) : TUNE(MUW, 0.01);
    if (const Failure failure = model_.start(start, std::min(0.1, opening), here_)) {
      return {Status::evaluation_failed, *failure};
    }
    const double crowd = std::pow(std::max(1.0, run_.layout().rows() / (TUNE(CROWD, 1e9) * run_.layout().variables())), -1.0);
    barrier_.emplace(run_.layout(), model_, here_, opening * crowd, kind == NewtonStart::cold ? TUNE(T0, 0.1) : TUNE(TW, 0.05));
    for (int setbacks = 0; setbacks < patience;) {
      if (const Failure failure = model_.differentiate(here_, derivatives_)) {
        return {Status::evaluation_failed, *failure};
      }
      model_.weigh(barrier_->multipliers(), {}, derivatives_);
      if (const auto ending = test_point()) {
        return *ending;
      }
      if (!lower_barrier()) {
        break;
      }
      if (const Failure failure =
              model_.add_curvature(here_, barrier_->multipliers(), derivatives_)) {
        return {Status::stalled, "The solve could not go on: " + *failure + "."};
      }
      const double length = take_step();
      setbacks = length < 1e-3 ? setbacks + 1 : 0;
    }
    return {Status::stalled, "Newton's steps stopped making progress before the optimality test "
                             "passed." +
                                 (failure_ ? " The last trial point failed: " + *failure_ : "")};
  }

 private:
  /// At the end, the rows that are plainly slack drop what the barrier has left them.
  std::optional<Ending> test_point() {
    Vector multipliers = model_.true_multipliers(here_, barrier_->multipliers(), {});
    if (barrier_->parameter() <= final_parameter()) {
      Vector crisp = multipliers;
      for (Index j = 0; j < std::ssize(crisp); ++j) {
        crisp[j] = here_.rows[j] < -1e-2 ? 0 : crisp[j];
      }
      if (run_.residual(here_.point, crisp) <= run_.tolerance()) {
        multipliers = std::move(crisp);
      }
    }
    return run_.accept(Method::newton, here_.point, multipliers, step_.krylov_steps);
  }

  /// The μ whose duality gap is a part of the tolerance.
  [[nodiscard]] double final_parameter() const {
    const double slopes = sum_over_indices(
        derivatives_.gradient.size(), [&](Index i) { return std::abs(derivatives_.gradient[i]); });
    return 0.3 * run_.tolerance() * std::max(slopes, 1e-3) / std::max(barrier_->pairs(), 1);
  }

  /// Fiacco and McCormick's monotone rule. False when nothing is left to gain from a lower μ.
  bool lower_barrier() {
    const double last = final_parameter();
    for (int cuts = 0;; ++cuts) {
      const double mu = barrier_->parameter();
      error_ = barrier_->error(here_, derivatives_);
      if (error_.largest > TUNE(KAPPA, 30) * mu || (cuts > 0 && mu <= last)) {
        return true;
      }
      if (mu < 1e-8 * last) {
        return false;
      }
      barrier_->set_parameter(mu > 1.01 * last ? std::max(0.99 * last, std::min(TUNE(CUT, 0.2) * mu, std::pow(mu, TUNE(POW, 1.5))))
                                        : 0.1 * mu);
      filter_.clear();
      forgiven_ = 0;
    }
  }

  /// Gives the length of the step, or 0 if the point has stayed.
  double take_step() {
    KktEquations equations = barrier_->equations(here_, derivatives_);
    equations.accuracy = TUNE(FORCE, 0.01) * error_.norm;
    double length = 0;
    bool is_hesitant = true;
    if (solver_.solve(equations, regularization_, step_)) {
      const Barrier::Lengths longest = barrier_->aim(here_, step_);
      length = search_line(longest);
      is_hesitant = length < longest.primal || length < TUNE(SHORT, 0.1);
      if (TUNE(LOG, 0) > 0) std::fprintf(stderr, "%3zu f %.6g viol %.1e kkt %.1e mu %.1e err %.1e delta %.1e |d| %.1e a %.3f/%.3f ad %.3f k %d\n", run_.history().size(), here_.point.objective, run_.history().back().max_violation, run_.history().back().kkt_residual, barrier_->parameter(), error_.largest, regularization_, largest_of(step_.variables), length, longest.primal, longest.dual, step_.krylov_steps);
    }
    regularization_ = is_hesitant ? std::clamp(4 * regularization_, TUNE(DMIN, 1e-3), 1e6) : regularization_ / TUNE(SHRINK, 4);
    if (length == 0) {
      filter_.clear();
      model_.evaluate(here_);
    }
    return length;
  }

  double search_line(Barrier::Lengths lengths) {
    const double slope = barrier_->slope(here_, derivatives_, step_);
    Filter::Measures before = barrier_->measure(here_, 0);
    for (int halvings = 0; halvings <= most_halvings; ++halvings, lengths.primal /= 2) {
      trial_.variables = here_.variables;
      add_multiple(lengths.primal, step_.variables, trial_.variables);
      if ((failure_ = model_.evaluate(trial_))) {
        continue;
      }
      if (model_.abandon_unsound_scales(trial_, here_)) {
        model_.rescale(here_);
        model_.rescale(trial_);
        before = barrier_->measure(here_, 0);
        filter_.clear();
      }
      if (filter_.accepts(before, barrier_->measure(trial_, lengths.primal), slope, lengths.primal) || forgives()) {
        barrier_->advance(trial_, step_, lengths);
        std::swap(here_, trial_);
        return lengths.primal;
      }
    }
    return 0;
  }

  /// Along curved limits a good step raises both measures: the Maratos effect. So a few steps for
  /// each μ pass without the filter, if they break the limits only a little.
  bool forgives() {
    if (forgiven_ >= TUNE(WD, 10) || max_violation(run_.layout(), trial_.point) > TUNE(VTOL, 0.05)) {
      return false;
    }
    ++forgiven_;
    filter_.clear();
    return true;
  }

  int forgiven_ = 0;
  Run& run_;
  ScaledModel model_;
  std::optional<Barrier> barrier_;
  KktSolver solver_;
  Filter filter_;
  Position here_;
  Position trial_;
  Derivatives derivatives_;
  KktStep step_;
  Barrier::Error error_;
  double regularization_ = 0;
  /// Of the last trial point.
  Failure failure_;
};

}  // namespace
}  // namespace newton

Ending solve_by_newton(Run& run, std::span<const double> start, NewtonStart kind) {
  SecondOrder* second_order = run.second_order();
  if (second_order == nullptr) {
    throw InputError({},
                     "the method 'newton' needs second derivatives, which a model has only if it "
                     "is made of formulas and structures, with no component and no loop");
  }
  return newton::InteriorPointMethod(run, *second_order).solve(start, kind);
}

}  // namespace corbel::detail
