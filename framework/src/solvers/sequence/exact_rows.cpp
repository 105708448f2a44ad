#include "solvers/sequence/exact_rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbel::detail {
namespace {

/// Relative to the row's size.
constexpr double near_limit = -0.1;
/// A row stays while it has this share of the largest multiplier among its kind.
constexpr double least_share = 1e-3;
constexpr double oldest_gradient = 0.15;

}  // namespace

ExactRows::ExactRows(const Layout& layout)
    : layout_(layout), is_column_(layout.variables()), weights_(layout.rows()) {
  for (Index j = 0; j < layout.rows(); ++j) {
    if (layout.pattern.row(j).empty() && !layout.linear[j]) {
      candidates_.push_back(j);
    }
  }
}

std::vector<Index> ExactRows::choose(const Point& here, std::span<const double> multipliers) const {
  double most = 0;
  for (const Index j : candidates_) {
    most = std::max(most, multipliers[j] * here.sizes[j]);
  }
  std::vector<Index> chosen;
  std::vector<std::pair<double, Index>> waiting;
  for (const Index j : candidates_) {
    const double nearness = here.rows[j] / here.sizes[j];
    if (layout_.kinds[j] == RowKind::equality ||
        (multipliers[j] * here.sizes[j] > least_share * most && nearness > 5 * near_limit)) {
      chosen.push_back(j);
    } else if (nearness > near_limit) {
      waiting.emplace_back(-nearness, j);
    }
  }
  // The nearest of the others join them. An unchanged total keeps the subproblem's pattern.
  const std::size_t usual = 6 + chosen.size() / 4;
  const std::size_t vacant = rows_.size() - std::min(rows_.size(), chosen.size());
  const std::size_t wanted = 2 * vacant >= usual && 2 * vacant <= 3 * usual ? vacant : usual;
  std::sort(waiting.begin(), waiting.end());
  waiting.resize(std::min(waiting.size(), wanted));
  for (const auto& candidate : waiting) {
    chosen.push_back(candidate.second);
  }
  return chosen;
}

Failure ExactRows::update(Run& run, const Point& here, std::span<const double> multipliers) {
  std::vector<Row> next;
  for (const Index j : choose(here, multipliers)) {
    const auto known =
        std::find_if(rows_.begin(), rows_.end(), [&](const Row& row) { return row.number == j; });
    next.push_back(known != rows_.end() ? std::move(*known)
                                        : Row{j, std::numeric_limits<double>::infinity(), {}});
  }
  rows_ = std::move(next);

  for (Row& row : rows_) {
    row.age += run.history().back().kkt_residual;

    if (Failure failure = row.age > oldest_gradient ? renew(run, row) : Failure()) {
      return failure;
    }
  }

  columns_.clear();
  for (Index i = 0; i < layout_.variables(); ++i) {
    if (is_column_[i] != 0) {
      columns_.push_back(i);
    }
  }
  return {};
}

Failure ExactRows::renew(Run& run, Row& row) {
  row.age = 0;
  row.gradient.assign(layout_.variables(), 0.0);
  weights_[row.number] = 1;
  Failure failure = run.add_remainder(0, weights_, row.gradient);
  weights_[row.number] = 0;
  for (Index i = 0; i < layout_.variables(); ++i) {
    is_column_[i] = static_cast<char>(is_column_[i] != 0 || row.gradient[i] != 0);
  }
  return failure;
}

}  // namespace corbel::detail
