#include "sequence/completion.hpp"

#include <algorithm>
#include <functional>

#include "problem/knob.hpp"

namespace corbel::detail {
namespace {

/// Each costs a transposed product, and a dense row in the subproblem.
constexpr std::size_t most_new_exact_rows = 40;
/// Relative to the row's size.
constexpr double near_limit = -0.3;

}  // namespace

void Completion::choose_exact_rows(const Layout& layout, const Point& here,
                                   std::span<const double> multipliers) {
  exact_.assign(layout.rows(), false);
  std::vector<std::pair<double, Index>> candidates;
  for (Index j = 0; j < layout.rows(); ++j) {
    const auto first = here.jacobian.begin() + layout.pattern.begin(j);
    const auto last = here.jacobian.begin() + layout.pattern.end(j);
    const double nearness = here.rows[j] / here.sizes[j];
    if (layout.kinds[j] == RowKind::equality && !layout.linear[j] && first == last) {
      exact_[j] = true;
    } else if (first == last && !layout.linear[j]) {
      exact_[j] = multipliers[j] * here.sizes[j] > KNOB(sig, 1e-4) * std::abs(here.objective);
      if (!exact_[j] && nearness > KNOB(near, -0.1)) {
        candidates.emplace_back(nearness, j);
      }
    }
  }
  std::sort(candidates.begin(), candidates.end(), std::greater());
  candidates.resize(std::min(candidates.size(), (std::size_t)KNOB(newr, 8)));
  for (const auto& candidate : candidates) {
    exact_[candidate.second] = true;
  }
}

Failure Completion::update(Run& run, const Point& here, std::span<const double> multipliers) {
  const Layout& layout = run.layout();
  choose_exact_rows(layout, here, multipliers);
  point_.x = here.x;
  point_.rows = here.rows;
  point_.sizes = here.sizes;
  point_.gradient = here.gradient;
  point_.jacobian.clear();
  pattern_ = {};
  weights_.assign(layout.rows(), 0.0);
  if (Failure failure = run.add_remainder(1, weights_, point_.gradient)) {
    return failure;
  }

  for (Index j = 0; j < layout.rows(); ++j) {
    for (Index k = layout.pattern.begin(j); k < layout.pattern.end(j); ++k) {
      pattern_.columns.push_back(layout.pattern.columns[k]);
      point_.jacobian.push_back(here.jacobian[k]);
    }
    if (exact_[j]) {
      borrowed_.assign(here.x.size(), 0.0);
      weights_[j] = 1;
      if (Failure failure = run.add_remainder(0, weights_, borrowed_)) {
        return failure;
      }
      weights_[j] = 0;
      for (Index i = 0; i < layout.variables(); ++i) {
        if (borrowed_[i] != 0) {
          pattern_.columns.push_back(i);
          point_.jacobian.push_back(borrowed_[i]);
        }
      }
    } else if (layout.pattern.begin(j) == layout.pattern.end(j) && !layout.linear[j]) {
      // The subproblem can do nothing about this row until it gets its turn.
      point_.rows[j] = -here.sizes[j];
    }
    pattern_.end_row();
  }

  multipliers_.resize(multipliers.size());
  for (Index j = 0; j < layout.rows(); ++j) {
    multipliers_[j] += KNOB(lag, 1) * (multipliers[j] - multipliers_[j]);
    weights_[j] = exact_[j] ? 0 : multipliers_[j];
  }
  borrowed_.assign(here.x.size(), 0.0);
  Failure failure = run.add_remainder(0, weights_, borrowed_);
  const Iteration& last = run.history().back();
  const double tolerance = run.options().tolerance;
  finishing_ = last.kkt_residual < (finishing_ ? KNOB(f1, 3) : KNOB(f0, 0.6)) * tolerance;
  const double momentum =
      last.kkt_residual > KNOB(mstart, 0.1) ? 0 : (finishing_ ? KNOB(mf, 0.8) : KNOB(mom, 0.8));
  last_borrowed_.resize(borrowed_.size());
  for (std::size_t i = 0; i < borrowed_.size(); ++i) {
    const double now = borrowed_[i];
    borrowed_[i] += KNOB(mb, 0) * momentum * (now - last_borrowed_[i]);
    last_borrowed_[i] = now;
  }
  errors_.resize(layout.rows());
  margins_.resize(layout.rows());
  int exact = 0, active = 0, viol = 0;
  for (Index j = 0; j < layout.rows(); ++j) {
    exact += exact_[j];
    active += exact_[j] && multipliers[j] * here.sizes[j] > 1e-3 * here.objective;
    viol += here.rows[j] > 1e-6 * here.sizes[j];
    if (!finishing_)
      margins_[j] = 0;
    else if (layout.kinds[j] == RowKind::inequality)
      margins_[j] = std::max(KNOB(md, 1) * margins_[j] + KNOB(mg, 2) * std::max(here.rows[j], 0.0),
                             KNOB(mu, 0.1) * tolerance * here.sizes[j]);
    point_.rows[j] +=
        (exact_[j] || pattern_.begin(j) == pattern_.end(j) ? 0 : momentum * errors_[j]) +
        margins_[j];
  }
  if (KNOB(trace, 0) > 0)
    fprintf(stderr, "  exact %d active %d violated %d\n", exact, active, viol);
  return failure;
}

void Completion::observe(const Linearization& linearization, const Step& step, const Point& from,
                         const Point& to) {
  const Subproblem& problem = linearization.subproblem();
  for (Index j = 0; j < problem.rows(); ++j) {
    const double predicted =
        (problem.row_at(j, step.t) - problem.constants[j]) * linearization.row_scale(j);
    errors_[j] = to.rows[j] - from.rows[j] - predicted;
  }
}

Expansion Completion::expansion() const {
  return {.pattern = pattern_, .here = point_, .multipliers = multipliers_, .borrowed = borrowed_};
}

}  // namespace corbel::detail
