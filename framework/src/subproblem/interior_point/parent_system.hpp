#pragma once

#include <memory>
#include <span>
#include <vector>

#include "subproblem/interior_point/child_elimination.hpp"
#include "subproblem/interior_point/path_point.hpp"

namespace corbel::detail {

/// A family of children: where it is on the path, and its share of the linear algebra.
struct Child {
  explicit Child(Family family) : point(std::move(family)), elimination(point.family()) {}

  PathPoint point;
  ChildElimination elimination;
};

/// What is left of the Newton system once the children are eliminated: the parent's variables and
/// rows. It is factored as a dense matrix if it is small or full, and as a sparse one otherwise.
class ParentSystem {
 public:
  ParentSystem(const Family& parent, std::span<const Child> children);
  ~ParentSystem();

  void factor(const NewtonSystem& system);
  void solve(NewtonSystem& system);

 private:
  class Factors;

  /// Calls add(i, j, value) for each contribution to the matrix, in no particular triangle.
  template <class Add>
  void assemble(const NewtonSystem& system, Add add) const;
  /// The unknown that a child's link stands for.
  [[nodiscard]] Index unknown(const Family& child, Index link) const;

  const Family& parent_;
  std::span<const Child> children_;
  /// Each row's place among the unknowns, after the variables; or -1 if it is folded into them.
  std::vector<Index> row_unknown_;
  Index order_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace corbel::detail
