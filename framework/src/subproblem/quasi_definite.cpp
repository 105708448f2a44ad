#include "subproblem/quasi_definite.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/buckets.hpp"

namespace corbel::detail {

QuasiDefiniteSystem::QuasiDefiniteSystem(std::span<const Index> rows,
                                         std::span<const Index> columns, Index order,
                                         Index first_negative, Index end_negative)
    : pattern_(gather(rows, columns, order, places_)),
      first_negative_(first_negative),
      end_negative_(end_negative),
      factors_(std::make_shared<const SymbolicFactor>(pattern_)) {}

Pattern QuasiDefiniteSystem::gather(std::span<const Index> rows, std::span<const Index> columns,
                                    Index order, std::vector<Index>& places) {
  std::vector<Index> upper(rows.size());
  std::transform(rows.begin(), rows.end(), columns.begin(), upper.begin(),
                 [](Index a, Index b) { return std::min(a, b); });
  const Buckets by_row(upper, order);
  Pattern pattern;
  std::vector<Index> place_of(order, -1);
  places.resize(rows.size());
  for (Index row = 0; row < order; ++row) {
    place_of[row] = pattern.entries();
    pattern.columns.push_back(row);
    for (const Index k : by_row[row]) {
      const Index column = std::max(rows[k], columns[k]);
      if (place_of[column] < pattern.starts.back()) {
        place_of[column] = pattern.entries();
        pattern.columns.push_back(column);
      }
      places[k] = place_of[column];
    }
    pattern.end_row();
  }
  return pattern;
}

void QuasiDefiniteSystem::factor() {
  std::vector<double> least(pattern_.rows());
  for (Index k = 0; k < pattern_.rows(); ++k) {
    const bool is_negative = k >= first_negative_ && k < end_negative_;
    least[k] = (is_negative ? -1e-15 : 1e-15) * std::abs(diagonal(k));
  }
  is_sound_ = factors_.factorize(values_, least).singular < 0;
}

void QuasiDefiniteSystem::solve(std::span<double> x) const {
  if (is_sound_) {
    factors_.solve(x);
  } else {
    std::fill(x.begin(), x.end(), std::nan(""));
  }
}

}  // namespace corbel::detail
