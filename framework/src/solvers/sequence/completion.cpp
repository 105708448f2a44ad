#include "solvers/sequence/completion.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {

Completion::Completion(const Layout& whole)
    : whole_(whole),
      exact_(whole),
      kept_(whole.rows()),
      layout_{.lower = whole.lower, .upper = whole.upper, .start = whole.start} {}

Failure Completion::update(Run& run, const Point& here, std::span<const double> multipliers,
                           bool relaxed) {
  if (Failure failure = exact_.update(run, here, multipliers)) {
    return failure;
  }
  choose_sparse_rows(here, run.history().back().kkt_residual);
  pose(here);
  copy_into(point_.gradient, run.objective_gradient());
  borrowed_.assign(here.x.size(), 0.0);
  if (!relaxed) {
    borrow(run, multipliers);
  }
  return {};
}

// The choice stands for as long as it will do, which saves the subproblem's solver a new set-up.
void Completion::choose_sparse_rows(const Point& here, double residual) {
  const auto is_within = [&](Index j, double distance) {
    const bool near = here.rows[j] > -distance * here.sizes[j];
    return (near || whole_.kinds[j] == RowKind::equality) &&
           (!whole_.pattern.row(j).empty() || whole_.linear[j]);
  };
  constexpr double reach = 0.02;
  const double ample = 0.2 + std::min(3 * residual, 0.5);
  const double missing = sum_over_indices(whole_.rows(), [&](Index j) {
    return static_cast<double>(kept_[j] == 0 && is_within(j, reach));
  });
  const double needless = sum_over_indices(rows_.size(), [&](Index k) {
    return static_cast<double>(kept_[rows_[k]] != 0 && !is_within(rows_[k], ample));
  });

  if (missing > 0 || 5 * needless > static_cast<double>(rows_.size())) {
    for_each_index(whole_.rows(),
                   [&](Index j) { kept_[j] = static_cast<char>(is_within(j, ample)); });
  }
}

void Completion::pose(const Point& here) {
  Pattern& pattern = layout_.pattern;
  pattern.starts.resize(1);
  pattern.columns.clear();
  rows_.clear();
  for (Index j = 0; j < whole_.rows(); ++j) {
    if (kept_[j] != 0) {
      rows_.push_back(j);
      for (const Index i : whole_.pattern.row(j)) {
        pattern.columns.push_back(i);
      }
      pattern.end_row();
    }
  }
  const auto sparse = static_cast<Index>(rows_.size());
  const std::vector<Index>& columns = exact_.columns();
  for (const ExactRows::Row& row : exact_.rows()) {
    rows_.push_back(row.number);
    pattern.columns.insert(pattern.columns.end(), columns.begin(), columns.end());
    pattern.end_row();
  }

  layout_.kinds.resize(rows_.size());
  layout_.linear.resize(rows_.size());
  point_.rows.resize(rows_.size());
  point_.sizes.resize(rows_.size());
  point_.jacobian.resize(pattern.entries());
  copy_into(point_.x, here.x);
  for (Index k = 0; k < layout_.rows(); ++k) {
    const Index j = rows_[k];
    layout_.kinds[k] = whole_.kinds[j];
    layout_.linear[k] = whole_.linear[j];
    point_.rows[k] = here.rows[j];
    point_.sizes[k] = here.sizes[j];
    for (Index entry = whole_.pattern.begin(j), to = pattern.begin(k);
         entry < whole_.pattern.end(j); ++entry) {
      point_.jacobian[to++] = here.jacobian[entry];
    }
  }
  parallel_for(exact_.rows().size(), [&](std::size_t k) {
    const std::vector<double>& gradient = exact_.rows()[k].gradient;
    std::transform(columns.begin(), columns.end(),
                   point_.jacobian.begin() + pattern.begin(sparse + static_cast<Index>(k)),
                   [&](Index i) { return gradient[i]; });
  });
}

void Completion::borrow(const Run& run, std::span<const double> multipliers) {
  lagrangian_gradient(layout_, point_, expansion(multipliers).multipliers, borrowed_);
  const std::span<const double> exact = run.lagrangian();
  for_each_index(borrowed_.size(), [&](Index i) { borrowed_[i] = exact[i] - borrowed_[i]; });
}

Expansion Completion::expansion(std::span<const double> multipliers) {
  multipliers_.resize(rows_.size());
  for_each_index(rows_.size(), [&](Index k) { multipliers_[k] = multipliers[rows_[k]]; });
  return {.here = point_, .multipliers = multipliers_, .borrowed = borrowed_};
}

void Completion::widen(std::vector<double>& multipliers) {
  multipliers_ = multipliers;
  multipliers.assign(whole_.rows(), 0.0);
  for_each_index(rows_.size(), [&](Index k) { multipliers[rows_[k]] = multipliers_[k]; });
}

}  // namespace corbel::detail
