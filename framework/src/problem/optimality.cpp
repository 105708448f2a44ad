#include "problem/optimality.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail {
namespace {

/// A variable is probed at this part of its least size.
constexpr double probed_part = 1e-3;
/// Among more variables than this, a single one is still judged as one of this many.
constexpr double most_sharers = 100;
/// At a cusp the multipliers grow without limit, and would magnify a row's rounding.
constexpr double row_rounding = 1e-13;

/// A variable that cannot reach 0 is measured against itself. One that can gets a floor from its
/// start or its bounds, which are in its own units; only with neither is the floor 1.
double least_size(double lower, double upper, double start) {
  if (lower > 0 || upper < 0) {
    return 0;
  }
  constexpr double fraction = 0.1;
  if (start != 0) {
    return fraction * std::abs(start);
  }
  return upper > lower ? std::min(fraction * (upper - lower), 1.0) : 1.0;
}

/// Σ |slope| × size and Σ curvature × size, by several measures of the variables' sizes.
struct Scales {
  double slope = 0;
  double least = 0;
  double most = 0;

  void operator+=(const Scales& other) {
    slope += other.slope;
    least += other.least;
    most += other.most;
  }
};

struct Gains {
  double local = 0;
  double shared = 0;
  double single = 0;

  void operator+=(const Gains& other) {
    local += other.local;
    shared += other.shared;
    single = std::max(single, other.single);
  }
};

template <class T>
T entry_or_zero(const std::vector<T>& list, Index k) {
  return list.empty() ? T{} : list[k];
}

double relative(double gain, double scale) {
  if (gain == 0) {
    return 0;
  }
  return std::isfinite(gain) && std::isfinite(scale) ? gain / std::max(scale, gain)
                                                     : std::numeric_limits<double>::infinity();
}

}  // namespace

double max_violation(const Layout& layout, const Point& point) {
  return largest_over_indices(layout.rows(), [&](Index j) {
    const double value = point.rows[j];
    const double excess = layout.kinds[j] == RowKind::equality ? std::abs(value) : value;
    return excess > 0 ? excess / point.sizes[j] : 0;
  });
}

void lagrangian_gradient(const Layout& layout, const Point& point,
                         std::span<const double> multipliers, std::vector<double>& gradient) {
  copy_into(gradient, point.gradient);
  const Pattern& pattern = layout.pattern;
  for (Index j = 0; j < pattern.rows(); ++j) {
    if (const double multiplier = multipliers[j]; multiplier != 0) {
      for_each_index(pattern.row(j).size(), [&, multiplier, first = pattern.begin(j)](Index k) {
        gradient[pattern.columns[first + k]] += multiplier * point.jacobian[first + k];
      });
    }
  }
}

OptimalityTest::OptimalityTest(const Layout& layout)
    : layout_(layout), least_size_(zeros(layout.start.size())) {
  for_each_index(least_size_.size(), [&](Index i) {
    least_size_[i] = least_size(layout.lower[i], layout.upper[i], layout.start[i]);
  });
}

double OptimalityTest::size_of(Index variable, double value) const {
  return std::max(std::abs(value), least_size_[variable]);
}

double OptimalityTest::probe_size(Index variable, double value) const {
  return std::max(std::abs(value), probed_part * least_size_[variable]);
}

double OptimalityTest::room_of(Index variable, double value, double slope) const {
  return std::abs(slope > 0 ? value - layout_.lower[variable] : layout_.upper[variable] - value);
}

/// The floor is |f|, held between two measures of how much f varies: |f| alone would be fooled by a
/// constant term, and the curvature alone by a narrow valley.
double OptimalityTest::scale_of(const Candidate& candidate, const Curvature& curvature) const {
  const auto scales = sum_over_indices<Scales>(least_size_.size(), [&](Index i) {
    if (layout_.lower[i] == layout_.upper[i]) {
      return Scales{};
    }
    const double x = std::abs(candidate.point.x[i]);
    const double probed = probe_size(i, x);
    const double size = size_of(i, x);
    const double slope = std::abs(candidate.objective_gradient[i]);
    const double bend = entry_or_zero(curvature.objective, i);
    return Scales{.slope = slope * x,
                  .least = 0.1 * slope * (probed - x) + bend * (1e-3 * x + 1e-6 * probed),
                  .most = slope * (size - x) + (bend > 0 ? bend * size * size / probed : 0)};
  });
  return scales.slope +
         std::max(scales.least, std::min(std::abs(candidate.point.objective), scales.most));
}

void OptimalityTest::add_up_terms(const Candidate& candidate, double scale) {
  const Point& point = candidate.point;
  for (auto* array : {&terms_, &stakes_, &reach_}) {
    resize_in_parallel(*array, least_size_.size());
  }
  // A remainder may hide any stake. Along chains, a variable that it leaves alone has none hidden.
  std::vector<double> formed;
  if (!point.left_out.empty()) {
    lagrangian_gradient(layout_, point, candidate.multipliers, formed);
  }
  for_each_index(terms_.size(), [&](Index i) {
    const bool may_hide =
        layout_.has_remainder && (formed.empty() || formed[i] != candidate.lagrangian[i]);
    terms_[i] = std::abs(candidate.objective_gradient[i]);
    stakes_[i] = terms_[i] != 0 || may_hide ? scale : 0;
  });
  const Pattern& pattern = layout_.pattern;
  for (Index j = 0; j < pattern.rows(); ++j) {
    if (const double weight = std::abs(candidate.multipliers[j]); weight != 0) {
      const double stake = weight * point.sizes[j];
      for_each_index(pattern.row(j).size(), [&, weight, stake, first = pattern.begin(j)](Index k) {
        terms_[pattern.columns[first + k]] += weight * std::abs(point.jacobian[first + k]);
        stakes_[pattern.columns[first + k]] += stake;
      });
    }
  }
}

OptimalityTest::Residuals OptimalityTest::residuals(const Candidate& candidate,
                                                    const Curvature& curvature) {
  const Point& point = candidate.point;
  scale_ = scale_of(candidate, curvature);
  add_up_terms(candidate, scale_);
  const double variables = layout_.variables();
  const auto gains = sum_over_indices<Gains>(terms_.size(), [&](Index i) {
    const double x = point.x[i];
    const double slope = std::abs(candidate.lagrangian[i]);
    const double room = room_of(i, x, candidate.lagrangian[i]);
    const double local = slope * std::min(room, std::abs(x));
    reach_[i] = 0;
    if (slope == 0 || room == 0) {
      return Gains{};
    }
    const double bend = entry_or_zero(curvature.lagrangian, i);
    const double terms =
        std::max(terms_[i], slope) + (bend > 0 ? bend * size_of(i, x) / probe_size(i, x) : 0);
    const double share = scale_ / variables;
    const double reach = std::min(room, std::min(stakes_[i], share) / terms);
    if (entry_or_zero(curvature.turns, i) != 0) {
      return Gains{local, std::max(local, slope * std::min(reach, probe_size(i, x))), 0};
    }
    reach_[i] = reach;
    // With no scale at all, any slope that has room is too much.
    const double whole = scale_ > 0 ? std::min(stakes_[i], scale_) / terms : 1;
    return Gains{local, std::max(local, slope * reach_[i]), slope * std::min(room, whole)};
  });

  const double gap = sum_over_indices(layout_.rows(), [&](Index j) {
    const double multiplier = candidate.multipliers[j];
    if (multiplier < 0 && layout_.kinds[j] == RowKind::inequality) {
      return std::numeric_limits<double>::infinity();
    }
    return std::abs(multiplier) *
           std::max(std::abs(point.rows[j]) - row_rounding * point.sizes[j], 0.0);
  });
  return {.full = relative(gap + std::max(gains.shared, gains.single / most_sharers), scale_),
          .local = relative(gap + gains.local, scale_),
          .scale = scale_};
}

std::vector<OptimalityTest::Suspect> OptimalityTest::suspects(const Candidate& candidate,
                                                              double tolerance) const {
  std::vector<Suspect> found;
  const double negligible = 0.1 * tolerance * scale_ / layout_.variables();
  for (Index i = 0; i < layout_.variables(); ++i) {
    if (reach_[i] > std::abs(candidate.point.x[i]) &&
        std::abs(candidate.lagrangian[i]) * reach_[i] > negligible) {
      found.push_back({i, reach_[i]});
    }
  }
  return found;
}

}  // namespace corbel::detail
