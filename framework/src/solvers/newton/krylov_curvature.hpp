#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace corbel::detail::newton {

/// Looks for negative curvature of a symmetric matrix among the directions on which a Krylov method
/// has applied it, by the Rayleigh-Ritz method. It costs no further product.
class KrylovCurvature {
 public:
  using Vector = std::vector<double>;

  struct Finding {
    /// The least Ritz value against the metric, if it is negative.
    double least = 0;
    /// By variable: a multiple of the metric that, added to the diagonal, would mirror each
    /// negative Ritz value. It lies where those Ritz vectors do, which is often a few members.
    Vector remedy{};

    /// Less than this is rounding.
    [[nodiscard]] bool is_negative() const { return least < -1e-6; }
  };

  void clear() { directions_.clear(); }
  /// Both may have further entries past the variables.
  void add(Vector direction, const Vector& product);
  /// Takes note that the variables' diagonal has changed by so much.
  void change_diagonal(std::span<const double> change);

  [[nodiscard]] Finding examine(std::span<const double> metric) const;

 private:
  struct Direction {
    Vector step{};
    /// Its product with the matrix, times each step up to its own.
    Vector curvatures{};
  };

  /// Of the steps, under these weights.
  [[nodiscard]] Eigen::MatrixXd gram(std::span<const double> weights) const;

  std::vector<Direction> directions_;
};

}  // namespace corbel::detail::newton
