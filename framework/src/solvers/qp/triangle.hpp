#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace corbel::detail {

/// The upper triangular R of a positive definite matrix RᵀR, kept so by Givens rotations.
class Triangle {
 public:
  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// b becomes R⁻¹b.
  void solve(std::span<double> b) const;
  /// b becomes R⁻ᵀb.
  void solve_transposed(std::span<double> b) const;

  /// Adds a last column: `above`, then the diagonal.
  void append(std::span<const double> above, double diagonal);
  void remove(std::size_t column);
  /// Adds shares[k] times that column to each column k, itself included.
  void spread(std::size_t column, std::span<const double> shares);

 private:
  /// Turns rows `row` and `row + 1` by the rotation that takes (a, b) to (length, 0).
  void rotate(std::size_t row, double a, double b);

  std::vector<std::vector<double>> rows_;
};

}  // namespace corbel::detail
