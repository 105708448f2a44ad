#pragma once

#include <span>

#include "numerics/ldlt/symbolic.hpp"
#include "numerics/pack.hpp"

namespace corbel::detail {

/// The numbers of L and D, where the symbolic factorization has placed them.
struct Triangles {
  const SymbolicFactor& symbolic;
  const double* panels;
  const double* pivots;
};

/// x = Pᵀ L⁻ᵀ D⁻¹ L⁻¹ P x. A large factor is swept in the stages of its factorization, with the
/// same bits on any number of threads.
void substitute(const Triangles& factor, std::span<double> x);
void substitute(const Triangles& factor, std::span<Pack> x);

}  // namespace corbel::detail
