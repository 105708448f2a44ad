#pragma once

#include <span>
#include <vector>

#include "numerics/ldlt/ldlt.hpp"

namespace corbel::detail {

/// A sparse symmetric system [H Jᵀ; J −E] with H and E positive definite, which is put together
/// from the same list of contributions again and again.
class QuasiDefiniteSystem {
 public:
  /// Contribution k goes to (rows[k], columns[k]) and its mirror image. The unknowns from
  /// `first_negative` up to `end_negative` are those of E.
  QuasiDefiniteSystem(std::span<const Index> rows, std::span<const Index> columns, Index order,
                      Index first_negative, Index end_negative);

  void clear() { values_.assign(pattern_.entries(), 0.0); }
  void add(std::size_t contribution, double value) { values_[places_[contribution]] += value; }
  double& diagonal(Index unknown) { return values_[pattern_.begin(unknown)]; }

  /// A pivot that rounding has cancelled gets its sign back.
  void factor();
  /// After a pivot that is not finite, the solution is NaN.
  void solve(std::span<double> x) const;

 private:
  static Pattern gather(std::span<const Index> rows, std::span<const Index> columns, Index order,
                        std::vector<Index>& places);

  std::vector<Index> places_;
  /// The upper triangle. Each row begins with its diagonal.
  Pattern pattern_;
  std::vector<double> values_;
  Index first_negative_;
  Index end_negative_;
  SparseLdlt factors_;
  bool is_sound_ = false;
};

}  // namespace corbel::detail
