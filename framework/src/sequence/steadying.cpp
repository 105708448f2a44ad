#include "sequence/steadying.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/loops.hpp"

namespace corbel::detail {
namespace {

/// Above this residual the steps are long, and the last one says little about the next.
constexpr double steady_residual = 0.1;

}  // namespace

Steadying::Steadying(const Layout& layout, double tolerance, Method method)
    : layout_(layout),
      tolerance_(tolerance),
      least_part_(method == Method::ks ? 0.05 : 0.5),
      errors_(layout.rows()),
      margins_(layout.rows()) {}

void Steadying::adjust(Linearization& linearization, const Step& start) const {
  Subproblem& problem = linearization.subproblem();
  const bool steady = residual_ < steady_residual;
  problem.softness.assign(steady ? problem.rows() : 0, 0.0);
  problem.anchors.assign(start.multipliers.begin(),
                         start.multipliers.begin() + std::ssize(problem.softness));
  const double typical = 1.0 / problem.variables();
  for_each_index(problem.rows(), [&](Index j) {
    double shift = margins_[j];
    if (steady && !layout_.pattern.row(j).empty()) {
      problem.softness[j] = 0.1 / (typical + std::abs(problem.anchors[j]));
      shift += 0.8 * errors_[j];
    }
    problem.constants[j] += problem.pattern.row(j).empty() ? 0 : shift / linearization.row_scale(j);
  });
}

void Steadying::hold_back(std::span<const double> last, std::span<double> proposed) const {
  const double part = std::clamp(30 * residual_, least_part_, 1.0);
  for_each_index(proposed.size(),
                 [&](Index j) { proposed[j] = last[j] + part * (proposed[j] - last[j]); });
}

void Steadying::observe(const Linearization& linearization, const Step& step, const Point& from,
                        const Point& to, double residual, bool stuck) {
  residual_ = residual;
  finishing_ = stuck || residual < (finishing_ ? 3 : 1) * tolerance_;
  const Subproblem& problem = linearization.subproblem();
  for_each_index(problem.rows(), [&](Index j) {
    const double predicted =
        (problem.row_at(j, step.t) - problem.constants[j]) * linearization.row_scale(j);
    errors_[j] = to.rows[j] - from.rows[j] - predicted;
    const double margin =
        std::max(margins_[j] + 2 * std::max(to.rows[j], 0.0), 0.2 * tolerance_ * to.sizes[j]);
    margins_[j] = finishing_ && layout_.kinds[j] == RowKind::inequality ? margin : 0;
  });
}

}  // namespace corbel::detail
