#pragma once

#include <span>

#include "solvers/newton/scaled_model.hpp"

namespace corbel::detail::newton {

/// Newton's equations with the analyses' states u and adjoints λ as further unknowns, as in
/// simultaneous analysis and design:
///
///     [ H_ξξ  H_ξu  Aᵀ ] [dξ]
///     [ H_uξ  H_uu  K  ] [du]
///     [  A     K    0  ] [dλ]
///
/// It is sparse, and eliminating du and dλ leaves the reduced Hessian. So at a minimum it has one
/// negative eigenvalue for each state.
struct FullSpace {
  /// `metric` has the size of the curvature by each variable.
  FullSpace(const Derivatives& derivatives, std::span<const double> metric);

  Index states = 0;
  /// d(ξ, y) by the unknowns.
  SparseRows lifting{};
  /// The upper triangle. Its zero blocks have a slight diagonal, so that the pivots may be static.
  SparseRows matrix{};
};

}  // namespace corbel::detail::newton
