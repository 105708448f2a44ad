#include "solvers/interpolation/solve_by_interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/algebra/vectors.hpp"
#include "solvers/interpolation/step_search.hpp"

namespace corbel::detail {
namespace {

class InterpolationMethod {
 public:
  /// A loose tolerance suggests a noisy model, whose noise a wide stencil averages out.
  explicit InterpolationMethod(Run& run)
      : run_(run),
        widest_(std::clamp(std::sqrt(run.options().tolerance), 1e-3, 3e-2)),
        stencil_(run, widest_),
        search_(run) {}

  Ending solve(const Point& start) {
    stencil_.move_to(start);
    StepSearch::Outcome step;
    for (;;) {
      if (const Failure failure = interpolate()) {
        return {run_.history().empty() ? Status::evaluation_failed : Status::stalled, *failure};
      }
      const LocalModel model(stencil_, run_, search_.saturated());
      show_curvature(model.multipliers());
      if (const auto ending = run_.accept(Method::interpolation, stencil_.differentiated(),
                                          model.multipliers(), step.trials)) {
        return *ending;
      }
      step = search_.search(stencil_, model);
      if (!adapt_stencil(step)) {
        return give_up(step);
      }
    }
  }

 private:
  /// An optimum must not be an artefact of the stencil: slopes that pass the test are fitted again
  /// to fourth order, and again on half the width.
  Failure interpolate() {
    Failure failure = stencil_.fit(is_fine_);
    for (const double shrink : {1.0, 0.5}) {
      if (failure || !passes_test()) {
        break;
      }
      is_fine_ = true;
      stencil_.set_width(shrink * stencil_.width());
      failure = stencil_.fit_slopes();
    }
    return failure;
  }

  bool passes_test() {
    const LocalModel model(stencil_, run_, search_.saturated());
    const Point centre = stencil_.differentiated();
    show_curvature(model.multipliers());
    return run_.residual(centre, model.multipliers()) <= run_.options().tolerance &&
           max_violation(run_.layout(), centre) <= run_.options().feasibility;
  }

  /// The optimality test takes the interpolated curvature, and so needs no derivatives.
  void show_curvature(std::span<const double> multipliers) {
    const std::vector<double>& x = stencil_.centre().x;
    const auto& axes = stencil_.axes();
    const auto row_sums = [&](const std::vector<double>& hessian) {
      std::vector<double> sums(x.size());
      for (std::size_t k = 0; k < hessian.size(); ++k) {
        const Stencil::Axis& own = axes[k / axes.size()];
        const Stencil::Axis& other = axes[k % axes.size()];
        sums[own.variable] += std::abs(hessian[k]) / (own.size * other.size) *
                              run_.test().probe_size(other.variable, x[other.variable]);
      }
      return sums;
    };
    const std::vector<double> hessian = stencil_.hessian(multipliers);
    Curvature curvature{row_sums(stencil_.hessian({})), row_sums(hessian),
                        std::vector<char>(x.size())};
    std::vector<double> slopes;
    lagrangian_gradient(run_.layout(), stencil_.differentiated(), multipliers, slopes);
    for (std::size_t k = 0; k < axes.size(); ++k) {
      const Index i = axes[k].variable;
      const double bend = hessian[k * axes.size() + k] / (axes[k].size * axes[k].size);
      curvature.turns[i] =
          static_cast<char>(bend * run_.test().probe_size(i, x[i]) > 2 * std::abs(slopes[i]));
    }
    run_.set_curvature(x, std::move(curvature));
  }

  /// A stencil that misleads is refined, then narrowed. False when that is of no more use.
  bool adapt_stencil(const StepSearch::Outcome& step) {
    if (step.point) {
      stencil_.move_to(*step.point);
    }
    if (step.gains) {
      stencil_.set_width(std::clamp(0.01 * step.length, stencil_.width(), widest_));
    } else if (is_fine_) {
      stencil_.set_width(stencil_.width() / 4);
    }
    is_fine_ = is_fine_ || !step.as_predicted || !step.gains;
    return stencil_.width() > 1e-4 * widest_;
  }

  [[nodiscard]] Ending give_up(const StepSearch::Outcome& step) const {
    const Point& point = stencil_.centre();
    const double allowed = run_.options().feasibility;
    if (!step.restores || max_violation(run_.layout(), point) <= allowed ||
        run_.has_been_feasible()) {
      return {Status::stalled,
              "No step improves on this point. If the model's values are noisy or rounded, a "
              "looser tolerance may be the most that they can show."};
    }
    Ending ending{Status::infeasible, "No point nearby breaks the constraints less than this one."};
    for (Index j = 0; j < run_.layout().rows(); ++j) {
      if (search_.excess(point, j) > allowed * point.sizes[j]) {
        ending.conflict.push_back(j);
      }
    }
    return ending;
  }

  Run& run_;
  double widest_;
  Stencil stencil_;
  StepSearch search_;
  bool is_fine_ = false;
};

/// Moves each variable by its own fraction of its size, the way that it has more room.
std::vector<double> displaced(const Run& run, std::vector<double> x) {
  const Layout& layout = run.layout();
  for (Index i = 0; i < layout.variables(); ++i) {
    const double move = (0.2 + 0.3 / (1 + i)) * run.size_of(i, x[i]);
    const bool rises = layout.upper[i] - x[i] >= x[i] - layout.lower[i];
    x[i] = std::clamp(x[i] + (rises ? move : -move), layout.lower[i], layout.upper[i]);
  }
  return x;
}

}  // namespace

Ending solve_by_interpolation(Run& run, std::span<const double> start) {
  const Layout& layout = run.layout();
  const Index free = std::inner_product(layout.lower.begin(), layout.lower.end(),
                                        layout.upper.begin(), 0, std::plus(), std::less());
  if (free > max_interpolated_variables) {
    throw InputError({}, "the interpolation method takes at most " +
                             std::to_string(max_interpolated_variables) +
                             " variables, and this model has " + std::to_string(free));
  }
  Point point{.x = {start.begin(), start.end()}};
  if (const Failure failure = run.evaluate(point)) {
    return {Status::evaluation_failed, *failure};
  }
  Ending first = InterpolationMethod(run).solve(point);
  if (first.status != Status::infeasible) {
    return first;
  }
  // The violation may have a saddle there, as on a plane of symmetry, and not a minimum.
  point.x = displaced(run, run.best().point.x);
  if (run.evaluate(point)) {
    return first;
  }
  Ending second = InterpolationMethod(run).solve(point);
  const bool is_refuted = run.best().violation <= run.options().feasibility;
  return is_refuted || second.status == Status::interrupted ? second : first;
}

}  // namespace corbel::detail
