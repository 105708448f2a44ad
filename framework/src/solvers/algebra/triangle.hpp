#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace corbel::detail {

/// The upper triangular R of a positive definite matrix RᵀR, kept so by Givens rotations.
class Triangle {
 public:
  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// Keeps the size, and makes R `diagonal` times the identity.
  void set_diagonal(double diagonal);
  /// Keeps the size, and factorizes the symmetric part of `matrix` plus `shift` times the identity.
  /// If that is not positive definite it returns false, and leaves R meaningless.
  bool factorize(const std::vector<std::vector<double>>& matrix, double shift);

  [[nodiscard]] std::vector<double> times(std::span<const double> x) const;
  [[nodiscard]] std::vector<double> transposed_times(std::span<const double> x) const;
  /// b becomes R⁻¹b.
  void solve(std::span<double> b) const;
  /// b becomes R⁻ᵀb.
  void solve_transposed(std::span<double> b) const;

  /// Adds a last column: `above`, then the diagonal.
  void append(std::span<const double> above, double diagonal);
  void remove(std::size_t column);
  /// Adds shares[k] times that column to each column k, itself included.
  void spread(std::size_t column, std::span<const double> shares);
  void scale_column(std::size_t column, double factor);
  /// R becomes the triangular factor of R + u vᵀ. `u` may lack its trailing zeros.
  void add_outer_product(std::vector<double> u, std::span<const double> v);

 private:
  /// Turns rows `row` and `row + 1` by the rotation that takes (a, b) to (length, 0), and
  /// returns that length.
  double rotate(std::size_t row, double a, double b);

  std::vector<std::vector<double>> rows_;
};

}  // namespace corbel::detail
