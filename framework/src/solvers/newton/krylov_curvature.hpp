#pragma once

#include <span>
#include <vector>

namespace corbel::detail::newton {

/// Looks for negative curvature of a symmetric matrix among the directions on which a Krylov method
/// has applied it, by the Rayleigh-Ritz method. It costs no further product.
class KrylovCurvature {
 public:
  using Vector = std::vector<double>;
  static constexpr int most_directions = 60;

  struct Finding {
    /// The least Ritz value against the metric.
    double least = 0;
    /// By variable: a multiple of the metric that, added to the diagonal, would mirror each
    /// negative Ritz value. It lies where those Ritz vectors do, which is often a few members.
    Vector remedy{};

    /// Less than this is rounding.
    [[nodiscard]] bool is_negative() const { return least < -1e-6; }
  };

  void clear() { directions_.clear(); }
  [[nodiscard]] bool is_full() const { return std::ssize(directions_) >= most_directions; }
  /// Both may have further entries past the variables.
  void add(Vector direction, Vector product) {
    directions_.push_back({std::move(direction), std::move(product)});
  }

  [[nodiscard]] Finding examine(std::span<const double> metric) const;

 private:
  struct Direction {
    Vector step{};
    Vector product{};
  };
  std::vector<Direction> directions_;
};

}  // namespace corbel::detail::newton
