#include "study/distribution.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

namespace corbel::detail {
namespace {

/// By bisection of its logarithm: the variation falls as the shape rises.
double weibull_shape(double variation) {
  double low = 0.02;
  double high = 1e8;
  for (int k = 0; k < 64; ++k) {
    const double middle = std::sqrt(low * high);
    (weibull_variation(middle) > variation ? low : high) = middle;
  }
  return low;
}

}  // namespace

double weibull_variation(double shape) {
  const double mean = std::tgamma(1 + 1 / shape);
  return std::sqrt(std::max(std::tgamma(1 + 2 / shape) / (mean * mean) - 1, 0.0));
}

RandomVariable::RandomVariable(const Study::Factor& factor) : distribution_(factor.distribution) {
  using enum Study::Distribution;
  const double variation = factor.deviation / factor.mean;
  if (distribution_ == lognormal) {
    scale_ = std::sqrt(std::log1p(variation * variation));
    location_ = std::log(factor.mean) - scale_ * scale_ / 2;
  } else if (distribution_ == weibull) {
    scale_ = 1 / weibull_shape(variation);
    location_ = std::log(factor.mean / std::tgamma(1 + scale_));
  } else if (distribution_ == gumbel) {
    scale_ = factor.deviation * std::sqrt(6) / std::numbers::pi;
    location_ = factor.mean - std::numbers::egamma * scale_;
  } else {
    scale_ = factor.deviation;
    location_ = factor.mean;
  }
}

double RandomVariable::quantile(double share) const {
  using enum Study::Distribution;
  share = std::clamp(share, 0x1p-53, 1 - 0x1p-53);
  if (distribution_ == weibull) {
    return std::exp(location_ + scale_ * std::log(-std::log1p(-share)));
  }
  if (distribution_ == gumbel) {
    return location_ - scale_ * std::log(-std::log(share));
  }
  const double value = location_ - scale_ * std::numbers::sqrt2 * boost::math::erfc_inv(2 * share);
  return distribution_ == lognormal ? std::exp(value) : value;
}

}  // namespace corbel::detail
