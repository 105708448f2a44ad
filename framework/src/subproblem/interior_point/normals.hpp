#pragma once

#include <array>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// Independent normals of a few constraints, as the columns of N = Q R. Nothing is allocated.
class Normals {
 public:
  static constexpr Index most_dimensions = 24;
  using Vector = std::array<double, most_dimensions>;

  void clear(Index dimensions) {
    dimensions_ = dimensions;
    count_ = 0;
  }

  /// Writes Qᵀ v to `along`, and leaves in `v` its part across all normals. Returns that part's
  /// squared length, or 0 if it is mere rounding.
  double split(Vector& v, Vector& along) const;
  /// Appends a normal, given as `split` left it.
  void append(const Vector& across, const Vector& along, double squared_length);
  void remove(Index position);

  /// Replaces Qᵀ v by the weights w of the normals that come nearest to v: N w = Q Qᵀ v.
  void weigh(Vector& along) const;
  /// Moves y, which is across all normals, until Nᵀ y = `heights`. Those become Qᵀ y.
  void lift(Vector& heights, Vector& y) const;

 private:
  Index dimensions_ = 0;
  Index count_ = 0;
  /// By columns.
  std::array<Vector, most_dimensions> q_;
  std::array<Vector, most_dimensions> r_;
  Vector inverse_diagonal_;
};

}  // namespace corbel::detail
