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
      exact_[j] = multipliers[j] != 0;
      if (!exact_[j] && nearness > near_limit) {
        candidates.emplace_back(nearness, j);
      }
    }
  }
  std::sort(candidates.begin(), candidates.end(), std::greater());
  candidates.resize(std::min(candidates.size(), most_new_exact_rows));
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
  return run.add_remainder(0, weights_, borrowed_);
}

Expansion Completion::expansion() const {
  return {.pattern = pattern_, .here = point_, .multipliers = multipliers_, .borrowed = borrowed_};
}

}  // namespace corbel::detail
