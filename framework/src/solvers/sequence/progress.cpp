#include "solvers/sequence/progress.hpp"

namespace corbel::detail {

void Progress::record(const Iteration& iteration, double objective_scale, bool relaxed) {
  // Far from the feasible region, the relative violation stays near 1 however well the steps go.
  const bool travelling = relaxed && iteration.step > 0.5 && iteration.number < 100;
  idle_ = travelling ? 0 : idle_ + 1;
  const auto note = [&](double& low, double value, double to_beat) {
    if (value < to_beat) {
      low = value;
      idle_ = 0;
    }
  };
  note(residual_, iteration.kkt_residual, 0.8 * residual_);
  if (iteration.max_violation > 1e-7) {
    note(violation_, iteration.max_violation, 0.8 * violation_);
  }
  if (iteration.max_violation < 0.1) {
    note(objective_, iteration.objective, objective_ - 1e-5 * objective_scale);
  }
}

}  // namespace corbel::detail
