#include "solvers/sequence/reduced_gradient_parent.hpp"

#include <algorithm>

#include "solvers/reduced_gradient/reduced_gradient.hpp"

namespace corbel::detail {
namespace {

/// A subproblem as a problem in x = 1 + t, so that its variables are of size 1.
class PosedSubproblem final : public Problem {
 public:
  PosedSubproblem(const Subproblem& problem, std::span<const double> start)
      : problem_(problem), t_(start.size()) {
    for (Index i = 0; i < problem.variables(); ++i) {
      layout_.lower.push_back(1 + problem.lower[i]);
      layout_.upper.push_back(1 + problem.upper[i]);
      layout_.start.push_back(1 + std::clamp(start[i], problem.lower[i], problem.upper[i]));
    }
    layout_.kinds = problem.kinds;
    layout_.pattern = problem.pattern;
    for (const RowKind kind : problem.kinds) {
      layout_.linear.push_back(kind == RowKind::equality);
    }
  }

  [[nodiscard]] const Layout& layout() const override { return layout_; }

  Failure evaluate(Point& point) override {
    std::transform(point.x.begin(), point.x.end(), t_.begin(), [](double x) { return x - 1; });
    point.objective = 1 + problem_.objective_at(t_);
    point.sizes.assign(problem_.rows(), 1.0);
    point.rows.resize(problem_.rows());
    for (Index j = 0; j < problem_.rows(); ++j) {
      point.rows[j] = problem_.row_at(j, t_);
    }
    return {};
  }

  Failure differentiate(Point& point) override {
    point.gradient.resize(problem_.variables());
    point.jacobian.resize(problem_.pattern.entries());
    for (Index i = 0; i < problem_.variables(); ++i) {
      point.gradient[i] = slope(problem_.objective, i, i);
    }
    for (Index k = 0; k < problem_.pattern.entries(); ++k) {
      point.jacobian[k] = slope(problem_.terms, k, problem_.pattern.columns[k]);
    }
    return {};
  }

 private:
  [[nodiscard]] double slope(const Subproblem::Terms& terms, Index k, Index i) const {
    return terms.slopes[k] + terms.curvatures[k] * ConlinTerm(t_[i], problem_.beta[i]).slope;
  }

  const Subproblem& problem_;
  Layout layout_;
  std::vector<double> t_;
};

}  // namespace

bool solve_parent_by_reduced_gradient(const Subproblem& parent, double accuracy, Step& step) {
  PosedSubproblem problem(parent, step.t);
  const Options options{.tolerance = std::max(accuracy, 1e-8),
                        .feasibility = std::max(accuracy, 1e-12),
                        .max_iterations = 100};
  Run run(problem, options);
  if (solve_by_reduced_gradient(run, problem.layout().start).status != Status::optimal) {
    return false;
  }
  const Iterate& best = run.best();
  std::transform(best.point.x.begin(), best.point.x.end(), step.t.begin(),
                 [](double x) { return x - 1; });
  step.multipliers = best.multipliers;
  step.relaxed = false;
  step.effort = run.history().back().number;
  return true;
}

}  // namespace corbel::detail
