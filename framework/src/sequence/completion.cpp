#include "sequence/completion.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace corbel::detail {
namespace {

/// Each costs a transposed product, and a dense row in the subproblem.
constexpr std::size_t most_new_exact_rows = 8;
/// Relative to the row's size.
constexpr double near_limit = -0.1;
/// A row stays exact while it has this share of the largest multiplier among its kind.
constexpr double least_share = 1e-3;

bool has_no_sparse_part(const Layout& layout, Index row) {
  return layout.pattern.row(row).empty() && !layout.linear[row];
}

}  // namespace

void Completion::choose_exact_rows(const Layout& layout, const Point& here,
                                   std::span<const double> multipliers) {
  double most = 0;
  for (Index j = 0; j < layout.rows(); ++j) {
    most = std::max(most, has_no_sparse_part(layout, j) ? multipliers[j] * here.sizes[j] : 0);
  }
  exact_.assign(layout.rows(), false);
  std::vector<std::pair<double, Index>> candidates;
  for (Index j = 0; j < layout.rows(); ++j) {
    if (has_no_sparse_part(layout, j)) {
      const double nearness = here.rows[j] / here.sizes[j];
      exact_[j] =
          layout.kinds[j] == RowKind::equality ||
          (multipliers[j] * here.sizes[j] > least_share * most && nearness > 5 * near_limit);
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

Failure Completion::append_row(Run& run, const Point& here, Index row) {
  const Pattern& sparse = run.layout().pattern;
  for (Index k = sparse.begin(row); k < sparse.end(row); ++k) {
    pattern_.columns.push_back(sparse.columns[k]);
    point_.jacobian.push_back(here.jacobian[k]);
  }
  Failure failure;
  if (exact_[row]) {
    std::vector<double> gradient(here.x.size());
    weights_[row] = 1;
    failure = run.add_remainder(0, weights_, gradient);
    weights_[row] = 0;
    for (Index i = 0; i < static_cast<Index>(gradient.size()); ++i) {
      if (gradient[i] != 0) {
        pattern_.columns.push_back(i);
        point_.jacobian.push_back(gradient[i]);
      }
    }
  } else if (has_no_sparse_part(run.layout(), row)) {
    // The subproblem can do nothing about this row until it gets its turn.
    point_.rows[row] = -here.sizes[row];
  }
  pattern_.end_row();
  return failure;
}

Failure Completion::update(Run& run, const Point& here, std::span<const double> multipliers,
                           bool relaxed) {
  const Layout& layout = run.layout();
  choose_exact_rows(layout, here, multipliers);
  point_.x = here.x;
  point_.rows = here.rows;
  point_.sizes = here.sizes;
  point_.gradient.assign(run.objective_gradient().begin(), run.objective_gradient().end());
  point_.jacobian.clear();
  pattern_.starts.resize(1);
  pattern_.columns.clear();
  weights_.assign(layout.rows(), 0.0);
  for (Index j = 0; j < layout.rows(); ++j) {
    if (Failure failure = append_row(run, here, j)) {
      return failure;
    }
  }
  for (Index j = 0; j < layout.rows(); ++j) {
    weights_[j] = relaxed || has_no_sparse_part(layout, j) ? 0 : multipliers[j];
  }
  borrowed_.assign(here.x.size(), 0.0);
  return run.add_remainder(0, weights_, borrowed_);
}

Expansion Completion::expansion(std::span<const double> multipliers) const {
  return {.pattern = pattern_, .here = point_, .multipliers = multipliers, .borrowed = borrowed_};
}

}  // namespace corbel::detail
