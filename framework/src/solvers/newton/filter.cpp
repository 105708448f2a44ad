#include "solvers/newton/filter.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::detail::newton {

bool Filter::accepts(const Measures& here, const Measures& trial, double slope, double length) {
  constexpr double margin = 1e-5;
  constexpr double armijo = 1e-8;
  reference_ = reference_ > 0 ? reference_ : std::max(1.0, here.violation);
  const double rounding = 1e-13 * std::max(1.0, std::abs(here.barrier));
  const auto beats = [&](const Measures& other) {
    return trial.violation <= (1 - margin) * other.violation ||
           trial.barrier <= other.barrier - armijo * other.violation + rounding;
  };
  if (!std::isfinite(trial.barrier) || !(trial.violation <= 1e4 * reference_) ||
      !std::all_of(entries_.begin(), entries_.end(), beats)) {
    return false;
  }
  const bool seeks_descent = slope < 0 && here.violation <= 1e-4 * reference_ &&
                             length * std::pow(-slope, 2.3) > std::pow(here.violation, 1.1);
  if (seeks_descent) {
    return trial.barrier <= here.barrier + armijo * length * slope + rounding;
  }
  if (!beats(here)) {
    return false;
  }
  entries_.push_back(here);
  return true;
}

}  // namespace corbel::detail::newton
