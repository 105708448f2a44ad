#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace corbel::bench {

/// A sparse matrix that is filled again and again by the same sequence of `add` calls.
/// The first filling only finds the pattern, so that the others need no search.
class SparseSum {
 public:
  using Place = std::pair<int, int>;

  /// Row and column of each entry, sorted.
  std::vector<Place> places;
  std::vector<double> values;

  void add(int row, int column, double value) {
    if (has_pattern_) {
      values[slots_[next_++]] += value;
    } else {
      places.emplace_back(row, column);
    }
  }

  void fix_pattern() {
    const std::vector<Place> calls = places;
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    places.shrink_to_fit();
    slots_.reserve(calls.size());
    for (const Place& call : calls) {
      slots_.push_back(std::lower_bound(places.begin(), places.end(), call) - places.begin());
    }
    has_pattern_ = true;
  }

  void restart() {
    values.assign(places.size(), 0);
    next_ = 0;
  }

 private:
  std::vector<int> slots_;
  std::size_t next_ = 0;
  bool has_pattern_ = false;
};

}  // namespace corbel::bench
