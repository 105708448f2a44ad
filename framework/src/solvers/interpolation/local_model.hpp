#pragma once

#include <optional>
#include <vector>

#include "corbel/quadratic.hpp"
#include "solvers/interpolation/stencil.hpp"

namespace corbel::detail {

/// The steps that a fitted stencil proposes, along its axes. Each is a small quadratic program
/// over the interpolated rows and the bounds, so one step can meet or leave many of them.
class LocalModel {
 public:
  struct Step {
    std::vector<double> move{};
    std::vector<double> multipliers{};
    /// The decrease that the model predicts.
    double gain = 0;
  };

  /// `saturated` tells which inequalities count as being at their limit, beside the violated.
  LocalModel(const Stencil& stencil, const Run& run, const std::vector<bool>& saturated);

  /// The Kuhn-Tucker coefficients: those that leave the shortest projected gradient (II.15).
  [[nodiscard]] const std::vector<double>& multipliers() const { return projection_.multipliers; }

  /// The better of the Newton step and the projected gradient's, within `radius` along each axis,
  /// for rows that start from `rows`. Nothing if the rows cannot be met there.
  [[nodiscard]] std::optional<Step> descent(double radius, const std::vector<double>& rows) const;
  /// The step that most reduces ½ Σ (weight · violation)².
  [[nodiscard]] Step restoration(double radius, const std::vector<double>& weights) const;

  /// What `rows` at the end of `move` would have been at the centre, were they linear.
  [[nodiscard]] std::vector<double> pulled_back(std::vector<double> rows,
                                                const std::vector<double>& move) const;

 private:
  [[nodiscard]] QuadraticProgram linearized(double radius, const std::vector<double>& rows) const;
  [[nodiscard]] std::vector<double> active_gradients() const;
  [[nodiscard]] double bend_along(const std::vector<double>& move) const;

  const Stencil& stencil_;
  const Layout& layout_;
  std::size_t size_;
  QuadraticResult projection_;
  std::vector<double> hessian_;
  std::vector<double> convex_;
};

}  // namespace corbel::detail
