#pragma once

#include <functional>
#include <memory>

#include "approximation/subproblem.hpp"
#include "subproblem/blocks.hpp"

namespace corbel::detail {

class SaddleFunction;

/// Solves a subproblem whose children share the objective or some rows.
///
/// Each linking row has a price. Given the prices and the coordinator's variables, the children are
/// independent, and each solves its own problem to the end, with its rows aggregated by KS. From
/// their answers the coordinator takes a Newton step towards the saddle point, within a barrier on
/// its bounds. After each stage the KS weights become their softmax and ρ grows, which is the
/// exponential method of multipliers (Tseng and Bertsekas), so the limit is the exact optimum.
class PriceCoordination {
 public:
  PriceCoordination(double first_rho, std::function<bool()> should_stop);
  ~PriceCoordination();

  /// Starts warm from `step`, and leaves the answer there. `blocks` is asked only for a new
  /// pattern.
  void solve(const Subproblem& problem, const std::function<Blocks()>& blocks, double accuracy,
             Step& step);

 private:
  double first_rho_;
  std::function<bool()> should_stop_;
  std::unique_ptr<SaddleFunction> function_;
};

}  // namespace corbel::detail
