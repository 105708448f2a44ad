#pragma once

#include <functional>

#include "subproblem/coordination/price_coordination.hpp"
#include "subproblem/dual/dual_method.hpp"
#include "subproblem/interior_point/interior_point_solver.hpp"

namespace corbel::detail {

/// What `Method::dual` solves its subproblems by: the dual method where the variables far outnumber
/// the rows, and otherwise the interior-point solver, whose steps do not suffer from many rows.
class DualOrInteriorPoint {
 public:
  /// With `dual_alone`, many rows are met by prices on the linking ones and the children's own
  /// problems for the rest.
  DualOrInteriorPoint(InteriorPointSolver& interior_point, bool dual_alone,
                      std::function<bool()> should_stop);

  void solve(const Subproblem& problem, double accuracy, Step& step);

 private:
  InteriorPointSolver& interior_point_;
  bool dual_alone_;
  DualMethod dual_;
  PriceCoordination coordination_;
};

}  // namespace corbel::detail
