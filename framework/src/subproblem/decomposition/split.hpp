#pragma once

#include <vector>

#include "problem/problem.hpp"
#include "subproblem/blocks.hpp"

namespace corbel::detail {

/// Which part of a decomposition has which variable. It follows from the hierarchy and from what
/// reads what, never from a value.
///
/// A subsystem is *priced* if the objective or an equality reads it or anything below it, or a row
/// that also reads another branch. The others need only meet their own limits, and pass up cuts.
/// A priced subsystem is one problem with the priced descendants that its rows tie it to, while
/// that stays small. One that is tied to many of them coordinates them, as the root does.
struct Split {
  /// For each variable: its subsystem if that passes up cuts, and otherwise 0.
  std::vector<Index> level{};
  /// For each variable of level 0: its priced child, or `Blocks::linking` for the coordinator's.
  std::vector<Index> priced_child{};

  Index priced_children = 0;
  Index cutting_children = 0;
  Index root_variables = 0;

  /// `in_objective` is as in the layout.
  Split(const Hierarchy& hierarchy, const Pattern& pattern, const std::vector<RowKind>& kinds,
        const std::vector<bool>& in_objective, Index variables);
};

/// The blocks of a problem whose variables belong to these children. A row that reads several links
/// them.
Blocks blocks_of(const Pattern& pattern, std::vector<Index> child_of_variable, Index children);

}  // namespace corbel::detail
