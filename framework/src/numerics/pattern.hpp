#pragma once

#include <span>
#include <vector>

#include "numerics/index.hpp"

namespace corbel::detail {

/// Where a sparse matrix has entries: row r has those from starts[r] up to starts[r + 1].
/// No column occurs twice in a row; their order is free.
struct Pattern {
  std::vector<Index> starts{0};
  std::vector<Index> columns{};

  [[nodiscard]] Index rows() const { return static_cast<Index>(starts.size()) - 1; }
  [[nodiscard]] Index entries() const { return static_cast<Index>(columns.size()); }
  [[nodiscard]] Index begin(Index row) const { return starts[row]; }
  [[nodiscard]] Index end(Index row) const { return starts[row + 1]; }
  [[nodiscard]] std::span<const Index> row(Index r) const {
    return {columns.data() + begin(r), columns.data() + end(r)};
  }
  /// How many rows, on average, hold that many entries: a grain for a loop over rows.
  [[nodiscard]] std::size_t rows_holding(std::size_t count) const {
    return 1 + count * rows() / (columns.size() + starts.size());
  }
  void end_row() { starts.push_back(entries()); }

  bool operator==(const Pattern&) const = default;
};

}  // namespace corbel::detail
