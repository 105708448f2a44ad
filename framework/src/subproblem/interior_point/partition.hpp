#pragma once

#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// Blocks of one shape, laid side by side: item k of lane l is at k * lanes + l.
///
/// The shape's columns are its own variables, then the parent's variables that it reads. Its rows
/// are its own, then its shares of the parent's rows. The parent's variables and rows, in that
/// order, are its links.
struct Family {
  Index lanes = 1;
  Index own_variables = 0;
  Index own_rows = 0;
  Pattern shape{};
  /// Positions among the parent's variables and rows.
  std::vector<Index> linked_variables{};
  std::vector<Index> linked_rows{};

  /// Where each own variable, own row and entry is in the whole problem.
  std::vector<Index> variables{};
  std::vector<Index> rows{};
  std::vector<Index> entries{};

  [[nodiscard]] Index shared() const { return static_cast<Index>(linked_variables.size()); }
  [[nodiscard]] Index shares() const { return static_cast<Index>(linked_rows.size()); }
  [[nodiscard]] Index links() const { return shared() + shares(); }
};

/// Small blocks that recur become the children, in families of a size that stays in the cache.
/// The parent, a family of one with no links, takes everything else.
struct Partition {
  Family parent{};
  std::vector<Family> children{};
};

Partition partition(const Pattern& pattern, Index variables);

}  // namespace corbel::detail
