#pragma once

#include <functional>
#include <vector>

namespace corbel::subsystems::detail {

using OdeState = std::vector<double>;
using OdeSystem = std::function<void(const OdeState& x, OdeState& rates, double t)>;

/// Both take x from t = 0 to t = 1, and throw std::runtime_error if they cannot.
void integrate_adaptively(const OdeSystem& system, OdeState& x, double tolerance);
void integrate_trapezoidally(const OdeSystem& system, OdeState& x, int steps);

}  // namespace corbel::subsystems::detail
