#pragma once

#include <span>
#include <vector>

#include "fem/assembly/colouring.hpp"
#include "numerics/pack.hpp"
#include "numerics/sparse_rows.hpp"

namespace corbel::subsystems::fem {

/// The places that each of some causes changes: the pattern of sparse derivatives, whose values
/// are packs of load cases in the pattern's order.
class Reach {
 public:
  using Pack = corbel::detail::Pack;
  using Pattern = corbel::detail::Pattern;
  using SparseRows = corbel::detail::SparseRows;

  /// Each row lists numbers below `places`.
  Reach(Pattern pattern, Index places);

  [[nodiscard]] const Pattern& pattern() const { return pattern_; }
  [[nodiscard]] Index places() const { return places_; }

  /// The pattern of directions, each of which moves some of these causes.
  [[nodiscard]] Pattern along(const Pattern& directions) const;
  /// Combines the causes' values into those of the directions, whose pattern is `merged`.
  void merge(const std::vector<Pack>& values, const SparseRows& directions, const Pattern& merged,
             std::vector<Pack>& result) const;

  /// to += Σ change[cause] × values(cause).
  void add_changes(const std::vector<Pack>& values, std::span<const double> change, Pack* to) const;
  /// result[cause] += values(cause) · x, over all lanes.
  void add_products(const std::vector<Pack>& values, const Pack* x, std::span<double> result) const;

 private:
  Pattern pattern_;
  Index places_;
  Colouring colouring_;
};

}  // namespace corbel::subsystems::fem
