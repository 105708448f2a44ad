#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "numerics/ldlt/ldlt.hpp"
#include "solvers/newton/full_space.hpp"
#include "solvers/newton/scaled_model.hpp"

namespace corbel::detail::newton {

/// The parts of a Newton system beside the derivatives:
///
///     [ H + diagonal + Σ Jᵀ J/dual_diagonal     Jᵀ     ] [dξ]
///     [               J                −dual_diagonal  ] [dz]
///
/// The second row has the `kept` rows, and the sum runs over the `eliminated` ones.
struct KktTerms {
  Vector diagonal{};
  /// By row: its slack over its multiplier.
  Vector dual_diagonal{};
  std::vector<Index> kept{};
  std::vector<Index> eliminated{};
  /// Those of the kept rows, at their end, that link the whole model.
  Index linking = 0;
};

/// That system with the analyses' outputs frozen, which is exact for a model of formulas alone; or
/// in the full space, which is exact for any.
///
/// All rows but the linking ones are condensed into a sparse matrix. Its factorization
/// eliminates each child's variables independently, and what the children share after them.
/// The linking rows enter with their exact gradients, by a dense Schur complement.
class CondensedSystem {
 public:
  /// Takes the derivatives, which must stay as they are. Without a full space the outputs are
  /// frozen.
  void assemble(const Derivatives& derivatives, const KktTerms& terms, const FullSpace* full);
  /// Factors the system with `shift` added to its diagonal. With `least_pivots` it is made
  /// definite. Otherwise says whether its inertia is that of a minimum.
  bool factorize(std::span<const double> shift, std::span<const double> least_pivots);
  void solve(std::span<const double> right_side, std::span<double> solution) const;

 private:
  void condense(const SparseRows& hessian, const SparseRows& roots);
  bool factor_schur_complement(Index negative_pivots);

  const KktTerms* terms_ = nullptr;
  Index variables_ = 0;
  /// The matrix has a row for each variable, and two for each of these.
  Index states_ = 0;
  /// The gradients of the kept rows that are condensed.
  SparseRows local_;
  /// The upper triangle, with the diagonal first in each row.
  SparseRows matrix_;
  Pattern analysed_;
  std::shared_ptr<const SymbolicFactor> symbolic_;
  std::optional<SparseLdlt> factor_;
  /// The linking rows G, then G H⁻¹, and the inverse of dual_diagonal + G H⁻¹ Gᵀ.
  Vector linking_;
  Vector responses_;
  Vector inverse_;
};

}  // namespace corbel::detail::newton
