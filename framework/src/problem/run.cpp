#include "problem/run.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {

Run::Run(Problem& problem, const Options& options)
    : problem_(problem), options_(options), test_(problem.layout()) {}

Failure Run::evaluate(Point& point) {
  ++analyses_;
  return problem_.evaluate(point);
}

Failure Run::analyze(Point& point) {
  const Failure failure = evaluate(point);
  return failure ? failure : differentiate(point);
}

std::vector<Failure> Run::evaluate_all(std::span<Point> points) {
  analyses_ += static_cast<int>(points.size());
  return problem_.evaluate_all(points);
}

double Run::residual(const Point& point, std::span<const double> multipliers) {
  copy_into(objective_gradient_, point.gradient);
  lagrangian_gradient(layout(), point, multipliers, lagrangian_);
  if (layout().has_remainder) {
    if (add_remainder(1, {}, objective_gradient_) || add_remainder(1, multipliers, lagrangian_)) {
      return std::numeric_limits<double>::infinity();
    }
  }
  return test_.residual(point, multipliers, objective_gradient_, lagrangian_);
}

std::optional<Ending> Run::accept(Method method, const Point& point,
                                  std::span<const double> multipliers, int inner_steps) {
  const Iteration record{.number = static_cast<int>(history_.size()),
                         .method = method,
                         .analyses = analyses_,
                         .objective = point.objective,
                         .max_violation = max_violation(layout(), point),
                         .kkt_residual = residual(point, multipliers),
                         .step = step_to(point),
                         .inner_steps = inner_steps};
  history_.push_back(record);
  const bool optimal =
      record.max_violation <= options_.feasibility && record.kkt_residual <= options_.tolerance;
  if (optimal || improves_on_best(record.objective, record.max_violation)) {
    copy_into(best_.point.x, point.x);
    best_.point.objective = point.objective;
    copy_into(best_.point.rows, point.rows);
    copy_into(best_.point.sizes, point.sizes);
    copy_into(best_.multipliers, multipliers);
    best_.violation = record.max_violation;
    best_.residual = record.kkt_residual;
  }
  if (options_.observer) {
    options_.observer(record);
  }

  if (optimal) {
    return Ending{Status::optimal};
  }
  if (is_unbounded(point, record.max_violation)) {
    return Ending{Status::unbounded,
                  "The objective keeps improving as a variable grows without bound."};
  }
  if (should_stop()) {
    return Ending{Status::interrupted, "The solve was interrupted."};
  }
  if (record.number >= options_.max_iterations) {
    return Ending{Status::iteration_limit,
                  "The iterations were used up before the optimality test passed."};
  }
  return {};
}

bool Run::should_stop() const { return options_.should_stop && options_.should_stop(); }

bool Run::is_unbounded(const Point& point, double violation) const {
  constexpr double runaway = 1e20;
  const double first = history_.front().objective;
  if (violation > options_.feasibility || point.objective > first - 10 * std::abs(first)) {
    return false;
  }
  for (Index i = 0; i < layout().variables(); ++i) {
    if (std::abs(point.x[i]) > runaway * test_.size_of(i, layout().start[i])) {
      return true;
    }
  }
  return false;
}

bool Run::improves_on_best(double objective, double violation) const {
  if (history_.size() == 1) {
    return true;
  }
  const bool both_feasible = std::max(violation, best_.violation) <= options_.feasibility;
  return both_feasible ? objective <= best_.point.objective : violation <= best_.violation;
}

double Run::step_to(const Point& point) {
  const double step = largest_over_indices(last_x_.size(), [&](Index i) {
    return std::abs(point.x[i] - last_x_[i]) / test_.size_of(i, last_x_[i]);
  });
  copy_into(last_x_, point.x);
  return step;
}

}  // namespace corbel::detail
