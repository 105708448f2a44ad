#pragma once

#include <optional>
#include <vector>

#include "solvers/interpolation/local_model.hpp"

namespace corbel::detail {

/// Tries the local model's steps on the true model, halving their reach until one improves on the
/// centre. It remembers the reach, the penalties and the active rows from centre to centre.
class StepSearch {
 public:
  struct Outcome {
    /// Nothing if even a step well inside the stencil has failed.
    std::optional<Point> point{};
    /// The longest move along an axis.
    double length = 0;
    /// Whether the local model foretold the gain well.
    bool as_predicted = false;
    /// Whether the gain is more than rounding error.
    bool gains = false;
    /// Whether the step served feasibility alone.
    bool restores = false;
    int trials = 0;
  };

  explicit StepSearch(Run& run);

  Outcome search(const Stencil& stencil, const LocalModel& model);
  /// The rows that the latest step brought to their limits.
  [[nodiscard]] const std::vector<bool>& saturated() const { return saturated_; }
  /// By how much the point breaks a row.
  [[nodiscard]] double excess(const Point& point, Index row) const;

 private:
  /// The objective plus Σ penalty · violation, or in restoring ½ Σ (weight · violation)².
  [[nodiscard]] double merit(const Point& point, bool restores) const;
  void weigh_rows(const Stencil& stencil);
  /// The thesis's third phase: Newton steps that bring the trial back onto the curved constraints.
  void correct(const Stencil& stencil, const LocalModel& model, std::vector<double> move,
               Point& trial);

  Run& run_;
  double radius_ = 0.5;
  std::vector<double> penalties_;
  std::vector<double> weights_;
  std::vector<bool> saturated_;
};

}  // namespace corbel::detail
