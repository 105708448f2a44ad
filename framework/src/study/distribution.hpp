#pragma once

#include "corbel/study.hpp"

namespace corbel::detail {

/// A factor that has a distribution, by the parameters that give its mean and standard deviation.
class RandomVariable {
 public:
  explicit RandomVariable(const Study::Factor& factor);

  /// The value below which that share of it lies.
  [[nodiscard]] double quantile(double share) const;

 private:
  Study::Distribution distribution_;
  /// Of the logarithm, for a lognormal or a Weibull variable.
  double location_ = 0;
  double scale_ = 0;
};

/// The standard deviation over the mean of a Weibull variable of that shape.
double weibull_variation(double shape);

}  // namespace corbel::detail
