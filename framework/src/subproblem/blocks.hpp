#pragma once

#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// A sparse problem as independent blocks, and the variables and rows that link them.
struct Blocks {
  static constexpr Index linking = -1;

  Index count = 0;
  /// The block of each variable and of each row, or `linking`. A row that reads linking variables
  /// alone may be a block with no variables.
  std::vector<Index> of_variable{};
  std::vector<Index> of_row{};
};

/// Finds them on the graph: take away the variables that very many rows read and the rows that read
/// very many variables, and the blocks remain.
Blocks find_blocks(const Pattern& pattern, Index variables);

}  // namespace corbel::detail
