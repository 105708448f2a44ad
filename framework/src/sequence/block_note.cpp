#include "sequence/block_note.hpp"

#include <algorithm>
#include <string>

#include "dual/partition.hpp"

namespace corbel::detail {

std::optional<Diagnostic> block_note(const Layout& layout) {
  constexpr Index fewest_variables = 10;
  if (layout.hierarchy.parent.size() > 1 || layout.variables() < fewest_variables) {
    return {};
  }
  const Blocks blocks = find_blocks(layout.pattern, layout.variables());
  // The last count is of what links the blocks.
  const auto count_by_block = [&](const std::vector<Index>& owners) {
    std::vector<Index> counts(blocks.count + 1);
    for (const Index owner : owners) {
      ++counts[owner == Blocks::linking ? blocks.count : owner];
    }
    return counts;
  };
  const std::vector<Index> variables = count_by_block(blocks.of_variable);
  const std::vector<Index> rows = count_by_block(blocks.of_row);
  Index count = 0;
  Index largest = 0;
  for (Index k = 0; k < blocks.count; ++k) {
    if (variables[k] > 0 && rows[k] > 0) {
      ++count;
      largest = std::max(largest, variables[k]);
    }
  }
  if (count < 2) {
    return {};
  }
  using std::to_string;
  return Diagnostic{{},
                    "the constraints fall into " + to_string(count) +
                        " blocks (variables in the largest: " + to_string(largest) +
                        "; linking variables: " + to_string(variables.back()) +
                        "; linking constraints: " + to_string(rows.back()) + ")"};
}

}  // namespace corbel::detail
