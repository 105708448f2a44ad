#pragma once

#include <vector>

#include "corbel/options.hpp"

namespace corbel::detail {

/// A positive semidefinite stand-in for a Hessian (n by n), which is the same where that is
/// positive definite along the `active` constraints (their gradients, one after another).
///
/// The constraints eliminate as many variables as they have rank. The variant says what becomes
/// of curvature that is not positive among the others.
std::vector<double> convex_hessian(const std::vector<double>& hessian,
                                   const std::vector<double>& active, std::size_t n,
                                   InterpolationOptions::Variant variant);

}  // namespace corbel::detail
