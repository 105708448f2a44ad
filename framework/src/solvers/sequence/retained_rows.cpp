#include "solvers/sequence/retained_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/vectors.hpp"

namespace corbel::detail {
namespace {

/// A row is near its limit within this part of its size.
constexpr double near_limit = 0.15;
/// One that nothing else warns of is retained sooner.
constexpr double near_blind_limit = 0.5;
/// On a chain, a row can be met by its own variables while their slopes are this part of the rest.
constexpr double least_own_share = 0.15;
/// A variable that more rows read is no row's own.
constexpr Index most_own_readers = 100;

}  // namespace

RetainedRows::RetainedRows(Run& run, std::size_t most_entries)
    : run_(run),
      whole_(run.layout()),
      most_rows_(most_entries / std::max(whole_.variables(), 1) + 2),
      layout_(whole_),
      readers_(whole_.variables()) {
  for (const Index i : whole_.pattern.columns) {
    ++readers_[i];
  }
}

/// Whether the formed entries say nothing about the row.
bool RetainedRows::is_blind(const Point& here, Index row) const {
  double steepness = 0;
  for (Index k = whole_.pattern.begin(row); k < whole_.pattern.end(row); ++k) {
    const Index i = whole_.pattern.columns[k];
    const bool counts = here.left_out.empty() || readers_[i] <= most_own_readers;
    steepness += counts ? std::abs(here.jacobian[k]) * run_.size_of(i, here.x[i]) : 0;
  }
  if (!here.left_out.empty()) {
    return steepness < least_own_share * here.left_out[row];
  }
  return steepness < 1e-3 * std::abs(here.rows[row] + here.sizes[row]) || steepness == 0;
}

std::size_t RetainedRows::room() const { return most_rows_ - now_.values.size() / point_.x.size(); }

std::span<const double> RetainedRows::gradient_of(const Gradients& known, Index row) const {
  const std::size_t n = whole_.variables();
  return known.places.empty() || known.places[row] < 0
             ? std::span<const double>()
             : std::span(known.values).subspan(known.places[row] * n, n);
}

Failure RetainedRows::retain(const Point& here, std::span<const Index> rows) {
  const std::size_t first = now_.values.size();
  now_.values.resize(first + rows.size() * here.x.size());
  if (Failure failure =
          run_.complete_gradients(here, rows, std::span(now_.values).subspan(first))) {
    now_.values.resize(first);
    return failure;
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    now_.places[rows[k]] = static_cast<Index>(first / here.x.size() + k);
  }
  pose(here);
  return {};
}

std::vector<Index> RetainedRows::rows_near_limits(const Point& here,
                                                  std::span<const double> multipliers) const {
  std::vector<std::pair<double, Index>> ranked;
  for (Index j = 0; j < whole_.rows(); ++j) {
    const double excess = here.rows[j] / here.sizes[j];
    const bool holds = multipliers[j] != 0 || whole_.kinds[j] == RowKind::equality;
    if (holds || excess > -near_blind_limit) {
      if (const bool blind = is_blind(here, j); holds || blind || excess > -near_limit) {
        ranked.emplace_back(-excess - (holds ? 2 : 0) - (blind ? near_limit : 0), j);
      }
    }
  }
  std::sort(ranked.begin(), ranked.end());
  // Few more rows than variables can be active.
  ranked.resize(std::min({ranked.size(), room() - 1, 2 * here.x.size() + 100}));
  std::vector<Index> rows{whole_.rows()};
  for (const auto& [rank, row] : ranked) {
    rows.push_back(row);
  }
  return rows;
}

/// Neighbours on a chain have nearly the same gradient, so a sample stands for them: the highest
/// rows, and others evenly spread over the ranking.
std::vector<Index> RetainedRows::rows_on_chains(const Point& here,
                                                std::span<const double> multipliers) const {
  constexpr std::size_t sample = 16;
  std::vector<Index> rows{whole_.rows()};
  std::vector<std::pair<double, Index>> ranked;
  for (Index j = 0; j < whole_.rows(); ++j) {
    const double excess = here.rows[j] / here.sizes[j];
    if (here.left_out[j] == 0 || !is_blind(here, j)) {
      continue;
    }
    if (multipliers[j] != 0 || whole_.kinds[j] == RowKind::equality) {
      rows.push_back(j);
    } else {
      ranked.emplace_back(-excess, j);
    }
  }
  std::sort(ranked.begin(), ranked.end());
  const auto near = static_cast<std::size_t>(
      std::ranges::count_if(ranked, [](const auto& row) { return row.first < near_blind_limit; }));
  for (std::size_t k = 0; k < ranked.size() && k < std::max(near, sample);
       k += k < sample ? 1 : 1 + near / sample) {
    rows.push_back(ranked[k].second);
  }
  rows.resize(std::min(rows.size(), room()));
  return rows;
}

Failure RetainedRows::correct_objective(std::span<const double> multipliers) {
  std::vector<double> weights(multipliers.begin(), multipliers.end());
  for (std::size_t j = 0; j < weights.size(); ++j) {
    weights[j] = now_.places[j] < 0 ? weights[j] : 0;
  }
  std::vector<double> correction(whole_.variables());
  Failure failure = run_.add_remainder(0, weights, correction);
  add_multiple(1, correction, point_.gradient);
  // The neighbour's slopes show the objective's curvature, which the correction must not disturb.
  if (const auto earlier = gradient_of(before_, whole_.rows()); !earlier.empty()) {
    neighbour_.gradient.assign(earlier.begin(), earlier.end());
    add_multiple(1, correction, neighbour_.gradient);
  }
  return failure;
}

Failure RetainedRows::move_to(const Point& here, std::span<const double> multipliers,
                              bool relaxed) {
  std::swap(now_, before_);
  now_.places.assign(whole_.rows() + 1, -1);
  now_.values.clear();
  neighbour_.x = std::exchange(point_.x, here.x);
  neighbour_.gradient = std::move(point_.gradient);
  if (here.left_out.empty()) {
    return retain(here, rows_near_limits(here, multipliers));
  }
  now_.formed = here.jacobian;
  const Failure failure = retain(here, rows_on_chains(here, multipliers));
  return failure ? failure : correct_objective(relaxed ? std::span<const double>() : multipliers);
}

bool RetainedRows::extend(const Point& here, std::span<const double> multipliers) {
  std::vector<Index> rows;
  for (Index j = 0; here.left_out.empty() && j < whole_.rows(); ++j) {
    if (multipliers[j] != 0 && now_.places[j] < 0) {
      rows.push_back(j);
    }
  }
  return !rows.empty() && rows.size() <= room() && !retain(here, rows);
}

bool RetainedRows::covers(std::span<const double> multipliers) const {
  for (Index j = 0; j < whole_.rows(); ++j) {
    if (multipliers[j] != 0 && now_.places[j] < 0) {
      return false;
    }
  }
  return true;
}

void RetainedRows::pose(const Point& here) {
  const auto objective = gradient_of(now_, whole_.rows());
  point_.objective = here.objective;
  point_.gradient.assign(objective.begin(), objective.end());
  point_.rows = here.rows;
  point_.sizes = here.sizes;
  point_.jacobian.clear();
  neighbour_.jacobian.clear();
  Pattern& pattern = layout_.pattern = {};
  const auto add = [&](Index column, double slope, double earlier) {
    pattern.columns.push_back(column);
    point_.jacobian.push_back(slope);
    neighbour_.jacobian.push_back(earlier);
  };
  for (Index j = 0; j < whole_.rows(); ++j) {
    if (const auto exact = gradient_of(now_, j); !exact.empty()) {
      const auto earlier = gradient_of(before_, j);
      for (Index i = 0; i < whole_.variables(); ++i) {
        if (exact[i] != 0) {
          add(i, exact[i], earlier.empty() ? unknown_slope : earlier[i]);
        }
      }
    } else if (is_blind(here, j)) {
      point_.rows[j] = -here.sizes[j];
    } else {
      for (Index k = whole_.pattern.begin(j); k < whole_.pattern.end(j); ++k) {
        add(whole_.pattern.columns[k], here.jacobian[k],
            before_.formed.empty() ? unknown_slope : before_.formed[k]);
      }
    }
    pattern.end_row();
  }
}

}  // namespace corbel::detail
