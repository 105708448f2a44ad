#include "problem/run.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/sharing.hpp"
#include "numerics/vectors.hpp"
#include "problem/probes.hpp"

namespace corbel::detail {
namespace {

/// A point that misses the limits by less than this can be mended at little cost.
constexpr double nearly_feasible = 1e-2;
/// However noisy the model, a residual above this is no optimum.
constexpr double loosest_tolerance = 0.03;

/// The objective plus a generous estimate of what mending the point would cost.
double usefulness(double objective, double violation, double feasibility, double scale) {
  return objective + (violation > feasibility ? scale * (1e-3 + 10 * violation) : 0);
}

}  // namespace

Run::Run(Problem& problem, const Options& options)
    : problem_(problem),
      options_(options),
      test_(problem.layout()),
      row_sizes_(problem.layout()),
      keeps_state_(problem.layout().has_remainder) {}

Failure Run::evaluate(Point& point) {
  ++analyses_;
  Failure failure = problem_.evaluate(point);
  if (!failure) {
    row_sizes_.estimate(point);
  }
  return failure;
}

Failure Run::differentiate(Point& point) {
  Failure failure = problem_.differentiate(point);
  if (!failure) {
    row_sizes_.measure(point, test_);
    row_sizes_.settle(point);
  }
  return failure;
}

Failure Run::analyze(Point& point) {
  const Failure failure = evaluate(point);
  return failure ? failure : differentiate(point);
}

std::vector<Failure> Run::evaluate_all(std::span<Point> points) {
  analyses_ += static_cast<int>(points.size());
  std::vector<Failure> failures = problem_.evaluate_all(points);
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (!failures[k]) {
      row_sizes_.estimate(points[k]);
    }
  }
  return failures;
}

SecondOrder* Run::second_order() {
  SecondOrder* found = problem_.second_order();
  keeps_state_ = keeps_state_ || found != nullptr;
  return found;
}

std::optional<Candidate> Run::candidate_at(const Point& point,
                                           std::span<const double> multipliers) {
  copy_into(objective_gradient_, point.gradient);
  lagrangian_gradient(layout(), point, multipliers, lagrangian_);
  if (layout().has_remainder &&
      (add_remainder(1, {}, objective_gradient_) || add_remainder(1, multipliers, lagrangian_))) {
    return {};
  }
  if (!coupling_.empty() && coupled_x_ == point.x) {
    add_multiple(1, coupling_, lagrangian_);
  }
  return Candidate{point, multipliers, objective_gradient_, lagrangian_};
}

double Run::residual(const Point& point, std::span<const double> multipliers) {
  const auto candidate = candidate_at(point, multipliers);
  if (!candidate) {
    return std::numeric_limits<double>::infinity();
  }
  const OptimalityTest::Residuals residuals = test_.residuals(*candidate, curvature_);
  return probed_x_.empty() ? residuals.local : residuals.full;
}

double Run::probed_residual(const Point& point, std::span<const double> multipliers) {
  if (const auto candidate = candidate_at(point, multipliers); candidate && probed_x_ != point.x) {
    probe(*candidate);
    return_to(point);
  }
  return residual(point, multipliers);
}

void Run::set_curvature(std::span<const double> x, Curvature curvature) {
  curvature_ = std::move(curvature);
  probed_x_.assign(x.begin(), x.end());
}

void Run::set_coupling(std::span<const double> x, std::vector<double> gradient) {
  coupling_ = std::move(gradient);
  coupled_x_.assign(x.begin(), x.begin() + std::ssize(coupling_));
}

void Run::probe(const Candidate& candidate) {
  set_curvature(candidate.point.x, probe_curvature(*this, candidate));
  next_probe_ = history_.size() + 4;
  const OptimalityTest::Residuals residuals = test_.residuals(candidate, curvature_);
  const auto suspects = test_.suspects(candidate, tolerance());
  if (residuals.full <= tolerance() || residuals.local > tolerance() || suspects.empty()) {
    return;
  }
  probe_turns(*this, candidate, suspects, curvature_);
  widened_.resize(layout().variables());
  for (const auto& [i, reach] : suspects) {
    widened_[i] = curvature_.turns.empty() || curvature_.turns[i] != 0 ? 0 : 0.3 * reach;
  }
}

void Run::return_to(const Point& point) {
  if (keeps_state_) {
    Point again{.x = point.x};
    analyze(again);
  }
}

/// Only a short step says anything about the curvature here, and one of a few ulps says nothing.
void Run::guess_curvature(const Point& point, double step) {
  if (step > 1e-12 && probed_x_ != point.x) {
    resize_in_parallel(curvature_.objective, point.x.size());
    for_each_index(point.x.size(), [&](Index i) {
      const double change = std::abs(objective_gradient_[i] - last_gradient_[i]);
      const double part = test_.probe_size(i, point.x[i]) / test_.size_of(i, point.x[i]);
      curvature_.objective[i] = step < 0.1 ? part * change / step : 0;
    });
  }
  copy_into(last_gradient_, objective_gradient_);
}

OptimalityTest::Residuals Run::judge(const Candidate& candidate, double violation, double step) {
  const Point& point = candidate.point;
  guess_curvature(point, step);
  OptimalityTest::Residuals found = test_.residuals(candidate, curvature_);
  const bool looks_optimal =
      found.full <= tolerance() || (found.local <= tolerance() && history_.size() >= next_probe_);
  if (violation > options_.feasibility || !looks_optimal) {
    found.full = probed_x_.empty() ? found.local : found.full;
  } else if (const auto plain = test_.residuals(candidate, {}); plain.full <= tolerance()) {
    found = plain;
  } else if (probed_x_ != point.x) {
    probe(candidate);
    found = test_.residuals(candidate, curvature_);
    if (found.full > tolerance()) {
      return_to(point);
    }
  }
  return found;
}

std::optional<Ending> Run::accept(Method method, const Point& point,
                                  std::span<const double> multipliers, int inner_steps,
                                  std::string_view subproblem_solver) {
  Iteration record{.number = static_cast<int>(history_.size()),
                   .method = method,
                   .objective = point.objective,
                   .max_violation = max_violation(layout(), point),
                   .kkt_residual = std::numeric_limits<double>::infinity(),
                   .inner_steps = inner_steps,
                   .subproblem_solver = subproblem_solver};
  record.step = largest_over_indices(last_x_.size(), [&](Index i) {
    return std::abs(point.x[i] - last_x_[i]) / test_.size_of(i, last_x_[i]);
  });
  row_sizes_.measure(point, test_);
  for (double& size : widened_) {
    size /= 2;
  }
  double scale = 0;
  if (const auto candidate = candidate_at(point, multipliers)) {
    const OptimalityTest::Residuals residuals =
        judge(*candidate, record.max_violation, record.step);
    record.kkt_residual = residuals.full;
    scale = residuals.scale;
    watch_for_noise(*candidate, record, scale);
  }
  const bool feasible = record.max_violation <= options_.feasibility;
  const bool optimal = feasible && record.kkt_residual <= tolerance();
  has_been_feasible_ = has_been_feasible_ || feasible;
  keep_if_best({point, multipliers, {}, {}}, record, scale, optimal);
  const bool unbounded = feasible && !optimal && is_unbounded(point, record);
  copy_into(last_x_, point.x);
  copy_into(last_multipliers_, multipliers);
  record.analyses = analyses_;
  history_.push_back(record);
  if (options_.observer) {
    options_.observer(record);
  }

  if (optimal) {
    return Ending{Status::optimal};
  }
  if (unbounded) {
    return Ending{Status::unbounded,
                  "The objective keeps improving as a variable grows without bound."};
  }
  if (should_stop()) {
    return interruption();
  }
  if (record.number >= options_.max_iterations) {
    return Ending{Status::iteration_limit,
                  "The iterations were used up before the optimality test passed."};
  }
  return {};
}

void Run::adopt(Iteration record, std::span<const double> x) {
  record.number = static_cast<int>(history_.size());
  record.analyses = analyses_;
  last_x_.assign(x.begin(), x.end());
  history_.push_back(record);
  if (options_.observer) {
    options_.observer(record);
  }
}

double Run::tolerance() const {
  return std::max(options_.tolerance, noise_ ? std::min(noise_->residual, loosest_tolerance) : 0);
}

bool Run::should_stop() const {
  return options_.should_stop && sum_over_team(options_.should_stop() ? 1 : 0) > 0;
}

/// Noise shows as a residual that stops falling while the objective stands still.
void Run::watch_for_noise(const Candidate& candidate, const Iteration& record, double scale) {
  constexpr std::size_t patience = 3;
  if (history_.size() < next_noise_test_ || layout().difference_step == 0 ||
      history_.size() < patience || !(scale > 0) || record.method == Method::interpolation ||
      record.kkt_residual <= tolerance()) {
    return;
  }
  const Iteration& earlier = history_[history_.size() - patience];
  if (record.kkt_residual > 0.25 * earlier.kkt_residual && record.max_violation < nearly_feasible &&
      std::abs(record.objective - earlier.objective) < 1e-3 * scale) {
    // A few samples may show too little, so it is measured again ever more rarely.
    const Noise measured = measure_noise(*this, candidate, scale);
    noise_ = noise_ && noise_->residual > measured.residual ? noise_ : measured;
    next_noise_test_ = 3 * history_.size() / 2;
    return_to(candidate.point);
  }
}

/// A ray is tried after long steps downhill, and again once the objective has fallen much further.
bool Run::is_unbounded(const Point& point, const Iteration& record) {
  constexpr double long_step = 0.3;
  if (history_.empty() || record.step < long_step ||
      !(record.objective < std::min(history_.back().objective, ray_threshold_))) {
    return false;
  }
  // A positive objective that falls is far more often on its way to 0.
  const double fall = history_.front().objective - record.objective;
  const double earlier_fall = history_.front().objective - history_.back().objective;
  if (record.objective > 0 && (history_.size() < 2 || fall < 2 * earlier_fall)) {
    return false;
  }
  ray_threshold_ = record.objective - 10 * std::abs(fall);
  const int before = analyses_;
  const bool unbounded =
      is_unbounded_ray(*this, point, last_x_, history_.back().objective - record.objective);
  if (!unbounded && analyses_ > before) {
    return_to(point);
  }
  return unbounded;
}

void Run::keep_if_best(const Candidate& candidate, const Iteration& record, double scale,
                       bool optimal) {
  const double near = std::max(nearly_feasible, options_.feasibility);
  const double common = std::max(scale, best_.scale);
  const bool is_better =
      std::max(record.max_violation, best_.violation) <= near
          ? usefulness(record.objective, record.max_violation, options_.feasibility, common) <=
                usefulness(best_.point.objective, best_.violation, options_.feasibility, common)
          : record.max_violation <= best_.violation;
  if (optimal || best_.point.x.empty() || is_better) {
    copy_into(best_.point.x, candidate.point.x);
    best_.point.objective = candidate.point.objective;
    copy_into(best_.point.rows, candidate.point.rows);
    copy_into(best_.point.sizes, candidate.point.sizes);
    copy_into(best_.multipliers, candidate.multipliers);
    best_.violation = record.max_violation;
    best_.residual = record.kkt_residual;
    best_.scale = scale;
  }
}

}  // namespace corbel::detail
