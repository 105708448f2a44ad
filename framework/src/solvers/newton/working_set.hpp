#pragma once

#include <span>
#include <vector>

#include "numerics/buckets.hpp"
#include "problem/second_order.hpp"
#include "solvers/newton/tactics.hpp"

namespace corbel::detail::newton {

/// Regional screening: the rows that Newton's method works with.
///
/// A group of a frame has thousands of limits, of which a handful can be active. The others would
/// only crowd the barrier. So the rows that read an analysis form regions, by their first variable,
/// and each region keeps its highest rows. The optimality test sees every row.
///
/// A panel repeats each way of failing for all its elements, and the highest rows of one way would
/// hide the others. So each such run of rows is a region of its own.
///
/// A row whose demand is negative, such as the buckling of a bar in tension, is never kept. Its
/// ratio falls as its capacity shrinks, so the barrier would drive the capacity to 0.
/// Any other row stays until the next pruning, so that the set settles.
class WorkingSet {
 public:
  /// `lifted` has all rows.
  WorkingSet(const LiftedDerivatives& lifted, std::span<const RowKind> kinds);

  [[nodiscard]] const Tactics& tactics() const {
    return region_count_ > global_region_ + 1 ? crowded_tactics : usual_tactics;
  }

  /// By row.
  [[nodiscard]] const std::vector<char>& retained() const { return retained_; }

  /// These take the scaled rows. `update` says whether the set has changed.
  bool update(std::span<const double> rows) { return choose(rows, false); }
  void prune(std::span<const double> rows) { choose(rows, true); }

 private:
  bool choose(std::span<const double> rows, bool prunes);

  /// Those of the variables, then that of the rows that read no variable, and then the runs.
  Buckets regions_;
  Index global_region_;
  Index region_count_ = 0;
  std::vector<char> retained_;
};

}  // namespace corbel::detail::newton
