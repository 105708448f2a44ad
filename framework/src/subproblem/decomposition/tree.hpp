#pragma once

#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "numerics/buckets.hpp"

namespace corbel::detail {

/// The levels of a decomposition: which variables and rows are local to which subsystem.
///
/// It follows the model's ownership, but promotes a variable to the nearest ancestor that makes
/// every row read one line of descent only. The objective's and the equalities' variables go to the
/// root. A row belongs to the deepest subsystem that it reads, and a subsystem that is left with no
/// variable drops out. Subsystem 0 is the root.
class Tree {
 public:
  /// `at_root` marks the variables that the root must have.
  Tree(const Hierarchy& hierarchy, const Pattern& pattern, const std::vector<bool>& at_root);

  [[nodiscard]] Index subsystems() const { return subsystems_; }
  [[nodiscard]] std::span<const Index> children(Index subsystem) const {
    return children_[subsystem];
  }
  [[nodiscard]] std::span<const Index> variables(Index subsystem) const {
    return variables_[subsystem];
  }
  [[nodiscard]] std::span<const Index> rows(Index subsystem) const { return rows_[subsystem]; }
  [[nodiscard]] Index level_of(Index variable) const { return level_[variable]; }
  /// The variable's position among those of its subsystem.
  [[nodiscard]] Index position_of(Index variable) const { return position_[variable]; }

 private:
  Index subsystems_;
  std::vector<Index> level_;
  std::vector<Index> position_;
  Buckets children_;
  Buckets variables_;
  Buckets rows_;
};

}  // namespace corbel::detail
