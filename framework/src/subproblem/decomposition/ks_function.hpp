#pragma once

#include <span>

namespace corbel::detail {

/// The Kreisselmeier-Steinhauser function (1/ρ) ln Σ w exp(ρ g), given ln w, without overflow.
/// With w = 1 it lies between max g and max g + ln(m)/ρ. `softmax` gets ∂KS/∂g, which sums to 1.
double kreisselmeier_steinhauser(std::span<const double> values,
                                 std::span<const double> log_weights, double rho,
                                 std::span<double> softmax);

}  // namespace corbel::detail
