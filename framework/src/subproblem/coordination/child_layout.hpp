#pragma once

#include <array>
#include <vector>

#include "approximation/subproblem.hpp"
#include "subproblem/blocks.hpp"

namespace corbel::detail {

/// How many children are solved side by side in vector registers.
constexpr Index pack_width = 16;
/// A child's problem is dense. A larger one has its rows priced, and so is solved by its dual.
constexpr Index most_child_variables = 32;

/// Where the numbers of some children lie in the subproblem. The lists have one index for each
/// lane, which is -1 where a child is smaller than the others.
///
/// A child's columns are its own variables, and then the coordinator's that its rows read. Its
/// links are those columns, and then the priced rows in which it has a share.
struct PackLayout {
  using Indices = std::array<Index, pack_width>;

  Index variables = 0;
  Index columns = 0;
  Index rows = 0;
  Index shares = 0;

  std::vector<Indices> column_variables{};
  std::vector<Indices> own_rows{};
  /// Entries of the pattern, by row and column; and by share and own variable.
  std::vector<Indices> row_entries{};
  std::vector<Indices> share_entries{};
  /// Positions among the coordinator's unknowns.
  std::vector<Indices> links{};

  [[nodiscard]] Index shared() const { return columns - variables; }
};

/// A subproblem as its coordinator sees it. The unknowns are its variables, and then the prices.
struct ChildLayout {
  std::vector<Index> variables{};
  std::vector<Index> priced_rows{};
  /// For each of the subproblem's variables, its unknown or -1.
  std::vector<Index> unknown_of{};
  std::vector<PackLayout> packs{};

  /// The blocks fall apart further where no row of theirs holds them together. Equalities are
  /// always priced.
  ChildLayout(const Subproblem& problem, const Blocks& blocks);

  [[nodiscard]] Index unknowns() const {
    return static_cast<Index>(variables.size() + priced_rows.size());
  }
};

}  // namespace corbel::detail
