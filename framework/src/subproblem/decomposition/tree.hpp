#pragma once

#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "numerics/buckets.hpp"

namespace corbel::detail {

/// The levels between which cuts pass. Subsystem 0 is the root with all priced children.
/// A row belongs to the deepest subsystem that it reads, and one with no variable drops out.
class Tree {
 public:
  /// `levels` are those of a `Split`.
  Tree(const Hierarchy& hierarchy, const Pattern& pattern, std::vector<Index> levels);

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
