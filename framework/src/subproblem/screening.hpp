#pragma once

#include <vector>

#include "approximation/subproblem.hpp"

namespace corbel::detail {

/// Solves a subproblem without those rows that are costly and far from active. Any that the answer
/// breaks are brought in and it is solved again, so the answer is that of the whole subproblem.
class Screen {
 public:
  void solve(const Subproblem& whole, double accuracy, Step& step, const SubproblemSolver& solver);

 private:
  void solve_kept(const Subproblem& whole, double accuracy, Step& step,
                  const SubproblemSolver& solver);

  std::vector<bool> kept_;
  Subproblem part_;
  Step part_step_;
};

}  // namespace corbel::detail
