#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// A panel this wide still stays in the cache.
constexpr Index widest_supernode = 64;

/// The symbolic factorization of a sparse symmetric matrix: an order of elimination, and where the
/// factor L has entries. Neighbouring columns with nearly the same rows form a supernode, which is
/// stored by columns as one dense panel (Ng and Peyton's supernodal method).
/// Any number of numeric factorizations may share it.
struct SymbolicFactor {
  enum class Ordering { best, minimum_degree, nested_dissection };

  struct Supernode {
    Index first_column = 0;
    Index width = 0;
    /// Its rows rise, and so start with its own columns.
    Index height = 0;
    std::size_t first_row = 0;
    std::size_t offset = 0;
  };
  /// An earlier supernode whose rows from `begin` to `end` are among the target's columns.
  struct Update {
    Index from = 0;
    Index begin = 0;
    Index end = 0;
  };
  /// Supernodes from `begin` to `end`, which need no others but those of earlier stages.
  struct Task {
    Index begin = 0;
    Index end = 0;
    /// The rows of its supernodes that lie past its own columns.
    std::vector<Index> later_rows{};
  };

  /// Each pair of mirrored entries must stand once in the pattern, on either side.
  explicit SymbolicFactor(const Pattern& pattern, Ordering ordering = Ordering::best);
  /// In the order that was found for a similar pattern.
  SymbolicFactor(const Pattern& pattern, const std::vector<Index>& known_order);

  [[nodiscard]] Index size() const { return static_cast<Index>(order.size()); }
  [[nodiscard]] std::span<const Index> rows_of(const Supernode& node) const {
    return std::span(rows).subspan(node.first_row, node.height);
  }
  /// A smaller factor stays in the cache, and a solve takes less time than its tasks would to
  /// start.
  [[nodiscard]] bool is_swept_in_stages() const { return entries >= 500'000; }
  [[nodiscard]] Index end_column(const Task& task) const {
    return supernodes[task.end - 1].first_column + supernodes[task.end - 1].width;
  }

  /// The matrix's columns in the order of their elimination. All else counts in that order.
  std::vector<Index> order;
  std::vector<Supernode> supernodes;
  std::vector<Index> rows;
  /// By supernode, in rising order of `from`.
  std::vector<std::vector<Update>> updates;
  /// The tasks of a stage are independent.
  std::vector<std::vector<Task>> stages;
  /// Where each entry of the pattern lies in the panels.
  std::vector<std::size_t> places;
  /// The size of all panels.
  std::size_t entries = 0;
  /// Of a factorization, without stored zeros.
  double flops = 0;
};

}  // namespace corbel::detail
