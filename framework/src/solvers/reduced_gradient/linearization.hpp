#pragma once

#include "solvers/reduced_gradient/scaled_problem.hpp"

namespace corbel::detail::reduced {

/// The rows as linear functions of z around one point: the paper's (44).
class Linearization {
 public:
  /// `base` is differentiated.
  Linearization(const ScaledProblem& problem, const Point& base);

  [[nodiscard]] const Columns& matrix() const { return matrix_; }
  /// The rows' values at z.
  [[nodiscard]] Vector rows_at(View z) const;

  /// Makes these the partition's constraints, and puts it at the base point. A row that was active
  /// stays so if it has moved by less than a fraction of `radius`.
  void install(Partition& partition, double radius) const;
  /// The same, and then moves the partition onto the constraints, as far as `radius` allows.
  void enforce(Partition& partition, double radius) const;

 private:
  /// The change of C z that would meet the constraints.
  [[nodiscard]] Vector shortfall(View z) const;
  [[nodiscard]] Vector projection(const Partition& partition, double radius) const;

  const ScaledProblem& problem_;
  Columns matrix_;
  Vector origin_;
  Vector rows_;
};

}  // namespace corbel::detail::reduced
