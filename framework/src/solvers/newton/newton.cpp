#include "solvers/newton/newton.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "corbel/errors.hpp"
#include "numerics/parallel/loops.hpp"
#include "solvers/newton/barrier.hpp"

namespace corbel::detail {
namespace newton {
namespace {

/// The first μ, which is also how far the start is moved inside its bounds, and the least slack.
struct Opening {
  double parameter;
  double slack;
};
constexpr Opening cold_opening{0.02, 0.1};
constexpr Opening warm_opening{0.01, 0.05};

/// A step leaves this part of the barrier problem's error in Newton's equations.
constexpr double forcing_term = 0.01;
/// A step leaves an error of about its square. So the trust region's radius is the error's root,
/// up to this.
constexpr double widest_radius = 0.5;
/// Below this μ, the curvature of eigenvalues is worth its cost. A static response understates it
/// where modes are close, and the steps then cycle.
constexpr double late_parameter = 0.01;

constexpr int most_correctors = 3;
constexpr int most_halvings = 8;
/// After this many iterations in a row whose step is refused or tiny, the method gives up.
constexpr int patience = 8;
/// For each μ, this many steps may pass without the filter, if they break no limit by more than so.
constexpr int most_forgiven = 10;
constexpr double forgivable_violation = 0.05;
/// If one barrier problem takes more steps than this, the rest keep to the theory's step rule.
constexpr int most_bold_steps = 60;

class InteriorPointMethod {
 public:
  InteriorPointMethod(Run& run, SecondOrder& second_order) : run_(run), model_(run, second_order) {}

  Ending solve(std::span<const double> start, NewtonStart kind) {
    if (const Failure failure = open(start, kind)) {
      return {Status::evaluation_failed, *failure};
    }
    for (int setbacks = 0; setbacks < patience;) {
      if (const Failure failure = differentiate()) {
        return {Status::evaluation_failed, *failure};
      }
      if (const auto ending = test_point()) {
        return *ending;
      }
      if (!lower_barrier()) {
        break;
      }
      const double accuracy = barrier_->parameter() > late_parameter ? 1 : 0.1;
      if (const Failure failure =
              model_.add_curvature(here_, barrier_->multipliers(), accuracy, derivatives_)) {
        return {Status::stalled, "The solve could not go on: " + *failure + "."};
      }
      setbacks = take_step(setbacks == 0) < 1e-3 ? setbacks + 1 : 0;
      update_working_set();
    }
    return {Status::stalled,
            "Newton's steps stopped making progress before the optimality test passed." +
                (failure_ ? " The last trial point failed: " + *failure_ : "")};
  }

 private:
  Failure open(std::span<const double> start, NewtonStart kind) {
    const Opening opening = kind == NewtonStart::cold ? cold_opening : warm_opening;
    if (Failure failure = model_.start(start, opening.parameter, here_)) {
      return failure;
    }
    model_.working_set().prune(here_.rows);
    barrier_.emplace(run_.layout(), model_, here_, opening.parameter);
    barrier_->retain(model_.working_set().retained(), here_, opening.slack);
    return {};
  }

  Failure differentiate() {
    if (Failure failure = model_.differentiate(here_, derivatives_)) {
      return failure;
    }
    model_.weigh(barrier_->multipliers(), {}, derivatives_);
    coupling_.clear();
    if (!derivatives_.clusters.empty()) {
      coupling_ = barrier_->fit_clusters(here_, derivatives_);
      model_.weigh(barrier_->multipliers(), barrier_->couplings(), derivatives_);
    }
    return {};
  }

  /// At the end, the rows that are plainly slack drop what the barrier has left them.
  std::optional<Ending> test_point() {
    Vector multipliers = model_.true_multipliers(here_, barrier_->multipliers(), coupling_);
    if (barrier_->parameter() <= final_parameter() && coupling_.empty()) {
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

  /// Fiacco and McCormick's monotone rule, with Ipopt's constants. False when nothing is left to
  /// gain from a lower μ.
  bool lower_barrier() {
    const double last = final_parameter();
    for (int cuts = 0;; ++cuts) {
      const double mu = barrier_->parameter();
      error_ = barrier_->error(here_, derivatives_);
      if (error_.largest > model_.tactics().barrier_tolerance * mu || (cuts > 0 && mu <= last)) {
        return true;
      }
      if (mu < 1e-8 * last) {
        return false;
      }
      const double next = std::min(0.2 * mu, std::pow(mu, 1.5));
      barrier_->set_parameter(mu > 1.01 * last ? std::max(0.99 * last, next) : 0.1 * mu);
      filter_.clear();
      forgiven_ = steps_ = 0;
    }
  }

  /// Gives the length of the step, or 0 if the point has stayed.
  double take_step(bool may_correct) {
    constexpr double short_step = 0.1;
    KktEquations equations = barrier_->equations(here_, derivatives_);
    equations.accuracy = forcing_term * error_.norm;
    equations.damping = model_.tactics().damping * equations.accuracy;
    if (model_.tactics().has_trust_region) {
      equations.radius = std::min(widest_radius, std::sqrt(error_.norm));
    }
    double longest = 1;
    double length = 0;
    if (solver_.solve(equations, step_)) {
      const bool is_cautious = ++steps_ > most_bold_steps;
      step_.corrections.clear();
      longest = barrier_->aim(here_, step_, is_cautious);
      longest = may_correct && !is_cautious ? correct_step(equations, longest) : longest;
      length = search_line(longest);
    }
    solver_.adapt_regularization(length >= std::max(longest, short_step));
    if (length == 0) {
      filter_.clear();
      model_.evaluate(here_);
    }
    return length;
  }

  /// Gondzio's multiple centrality correctors: they bend the step around the limits that it would
  /// cross, for far less than another analysis. Gives its longest length.
  double correct_step(KktEquations& equations, double longest) {
    for (int count = 0; count < most_correctors; ++count) {
      Barrier::Step corrected = step_;
      if (!barrier_->correct(here_, corrected, equations)) {
        break;
      }
      solver_.add_correction(equations, corrected);
      step_.krylov_steps = corrected.krylov_steps;
      const double length = barrier_->aim(here_, corrected, false);
      if (!(length >= longest)) {
        return barrier_->aim(here_, step_, false);
      }
      step_ = std::move(corrected);
      longest = length;
    }
    return longest;
  }

  double search_line(double length) {
    const double slope = barrier_->slope(here_, derivatives_, step_);
    Filter::Measures before = barrier_->measure(here_, 0);
    for (int halvings = 0; halvings <= most_halvings; ++halvings, length /= 2) {
      barrier_->move(here_, step_, length, trial_.variables);
      if ((failure_ = model_.evaluate(trial_))) {
        continue;
      }
      if (model_.abandon_unsound_scales(trial_, here_)) {
        model_.rescale(here_);
        model_.rescale(trial_);
        before = barrier_->measure(here_, 0);
        filter_.clear();
      }
      if (filter_.accepts(before, barrier_->measure(trial_, length), slope, length) || forgives()) {
        barrier_->advance(trial_, derivatives_, step_, length, error_);
        std::swap(here_, trial_);
        return length;
      }
    }
    return 0;
  }

  /// Along curved limits a good step raises both measures: the Maratos effect. So a few steps pass
  /// without the filter, as in Chamberlain's watchdog technique.
  bool forgives() {
    if (forgiven_ >= most_forgiven ||
        max_violation(run_.layout(), trial_.point) > forgivable_violation) {
      return false;
    }
    ++forgiven_;
    filter_.clear();
    return true;
  }

  /// Rows leave only after the first step with each μ.
  void update_working_set() {
    WorkingSet& rows = model_.working_set();
    const bool prunes = steps_ == 1 && barrier_->parameter() > model_.tactics().settled_parameter;
    if (prunes) {
      rows.prune(here_.rows);
    }
    if (prunes || rows.update(here_.rows)) {
      barrier_->retain(rows.retained(), here_, std::sqrt(barrier_->parameter()));
      filter_.clear();
    }
  }

  Run& run_;
  ScaledModel model_;
  std::optional<Barrier> barrier_;
  KktSolver solver_;
  Filter filter_;
  Position here_;
  Position trial_;
  Derivatives derivatives_;
  /// The couplings' part of ∇L.
  Vector coupling_;
  Barrier::Step step_;
  Barrier::Error error_;
  /// With this μ.
  int steps_ = 0;
  int forgiven_ = 0;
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
