#include "driver/block_structure.hpp"

#include <algorithm>
#include <vector>

#include "subproblem/blocks.hpp"

namespace corbel::detail {

BlockStructure block_structure(const Layout& layout) {
  constexpr Index fewest_variables = 10;
  if (layout.hierarchy.parent.size() > 1 || layout.variables() < fewest_variables) {
    return {};
  }
  const Blocks blocks = find_blocks(layout.pattern, layout.variables());
  // The last count is of what links the blocks.
  const auto count_by_block = [&](const std::vector<Index>& owners) {
    std::vector<std::size_t> counts(blocks.count + 1);
    for (const Index owner : owners) {
      ++counts[owner == Blocks::linking ? blocks.count : owner];
    }
    return counts;
  };
  const std::vector<std::size_t> variables = count_by_block(blocks.of_variable);
  const std::vector<std::size_t> rows = count_by_block(blocks.of_row);
  BlockStructure found{.linking_variables = variables.back(), .linking_constraints = rows.back()};
  for (Index k = 0; k < blocks.count; ++k) {
    if (variables[k] > 0 && rows[k] > 0) {
      ++found.count;
      found.largest = std::max(found.largest, variables[k]);
    }
  }
  return found.count > 1 ? found : BlockStructure{};
}

}  // namespace corbel::detail
