#include "solvers/newton/regularization.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"

namespace corbel::detail::newton {
namespace {

constexpr double least_common = 1e-8;
constexpr double most_common = 1e10;
/// After this many local remedies for one step, δ is raised for all variables.
constexpr int most_local_remedies = 8;
constexpr int most_shortenings = 4;
/// A step may be this many times its radius.
constexpr double radius_slack = 1.5;
/// The curvature that a variable with next to none is taken to have, over its metric.
constexpr double flat_curvature = 0.01;

}  // namespace

void Regularization::begin_step(std::size_t variables) {
  common_ = std::max(common_, least_common);
  own_.resize(variables);
  remedies_ = shortenings_ = 0;
}

void Regularization::end_step(bool went_well) {
  common_ = went_well ? common_ / 4 : std::clamp(4 * common_, 1e-3, 1e6);
  for (double& own : own_) {
    own /= 2;
  }
}

Regularization::Vector Regularization::shift(std::span<const double> metric, double damping) const {
  Vector result(own_.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = (common_ + own_[i]) * metric[i] + damping;
  }
  return result;
}

bool Regularization::is_exhausted() const { return !(common_ < most_common); }

void Regularization::raise() { common_ = std::max(4 * common_, 1e3 * least_common); }

void Regularization::convexify(const KrylovCurvature::Finding& curvature) {
  if (curvature.is_negative() && remedies_++ < most_local_remedies) {
    add_multiple(1, curvature.remedy, own_);
    common_ = std::max(common_, -0.1 * curvature.least);
  } else {
    common_ = std::max(2 * common_, common_ - 1.5 * std::fmin(curvature.least, 0));
  }
}

/// Along a flat valley the shift is all the curvature, so the move falls as the shift grows. Those
/// that move half as far as the furthest get the whole raise.
bool Regularization::shorten(std::span<const double> step, double radius,
                             std::span<const double> metric, double damping) {
  const double furthest = largest_of(step);
  if (furthest <= radius_slack * radius || shortenings_++ >= most_shortenings) {
    return false;
  }
  for (std::size_t i = 0; i < own_.size(); ++i) {
    const double share = std::min(1.0, 2 * std::abs(step[i]) / furthest);
    const double curvature = std::max(common_ + own_[i] + damping / metric[i], flat_curvature);
    own_[i] += share * share * (furthest / radius - 1) * curvature;
  }
  return true;
}

}  // namespace corbel::detail::newton
