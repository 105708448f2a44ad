#include "approximation/linearization.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "parallel/chunks.hpp"
#include "problem/knob.hpp"

namespace corbel::detail {
namespace {

constexpr std::size_t build_grain = 8192;
/// The weight of the proximal term, which settles a variable that nothing else does.
constexpr double proximity = 1e-6;
/// No move limit lets a scaled row fall further, so a larger violation only harms the scaling.
constexpr double worst_violation = 20;

}  // namespace

/// The derivatives of the objective or of a row, here and at the neighbour.
struct Linearization::Function {
  std::span<const Index> columns;
  const double* slopes;
  const double* neighbour_slopes;
  bool linear;
};

Linearization::Linearization(const Layout& layout, const OptimalityTest& test)
    : layout_(layout), test_(test), all_variables_(layout.variables()), row_scales_(layout.rows()) {
  for (auto* array : {&sizes_, &neighbour_t_, &neighbour_bow_, &problem_.lower, &problem_.upper,
                      &problem_.beta, &problem_.objective.slopes, &problem_.objective.curvatures}) {
    array->resize(layout.variables());
  }
  std::iota(all_variables_.begin(), all_variables_.end(), 0);
  problem_.constants.resize(layout.rows());
  problem_.kinds = layout.kinds;
  for (Index j = 0; j < layout.rows(); ++j) {
    if (layout.kinds[j] == RowKind::equality && !layout.linear[j]) {
      curved_equalities_.push_back(j);
    }
  }
}

void Linearization::build(const Expansion& expansion, const MoveLimits& limits) {
  if (problem_.rows() == 0 || &expansion.pattern != &layout_.pattern) {
    problem_.pattern = expansion.pattern;
    problem_.terms.slopes.resize(expansion.pattern.entries());
    problem_.terms.curvatures.resize(expansion.pattern.entries());
  }
  normalize(expansion, limits);
  for_each_chunk(layout_.rows(), build_grain, [&](std::size_t begin, std::size_t end) {
    for (auto row = static_cast<Index>(begin); row < static_cast<Index>(end); ++row) {
      build_row(expansion, row);
    }
  });
  damping_ = limits.damping;
  build_objective(expansion);
}

void Linearization::normalize(const Expansion& expansion, const MoveLimits& limits) {
  for_each_chunk(sizes_.size(), build_grain, [&](std::size_t begin, std::size_t end) {
    for (auto i = static_cast<Index>(begin); i < static_cast<Index>(end); ++i) {
      const double x = expansion.here.x[i];
      const double lower = layout_.lower[i];
      const double upper = layout_.upper[i];
      // A fixed variable has size 0: it takes no part, and its t stays 0 by the proximal term.
      const bool fixed = lower == upper;
      const double size = sizes_[i] = fixed ? 0 : test_.size_of(i, x);
      // ψ has its pole at x = 0 for a variable of one sign, which then moves by factors.
      const double beta =
          fixed ? 0 : static_cast<double>(lower >= 0) - static_cast<double>(upper <= 0);
      const double outwards = beta == 0 ? std::min(limits[i], KNOB(free, 2)) : limits[i];
      const double inwards = beta == 0 ? outwards : outwards / (1 + outwards);
      problem_.beta[i] = beta;
      problem_.lower[i] =
          fixed ? -1 : std::max((lower - x) / size, beta > 0 ? -inwards : -outwards);
      problem_.upper[i] = fixed ? 1 : std::min((upper - x) / size, beta > 0 ? outwards : inwards);
      const double t =
          expansion.neighbour != nullptr && !fixed ? (expansion.neighbour->x[i] - x) / size : 0;
      neighbour_t_[i] = std::abs(t) > 1e-9 ? t : 0;
      neighbour_bow_[i] = Bow(neighbour_t_[i], beta).slope;
    }
  });
}

void Linearization::fit(const Function& function, double* slopes, double* curvatures) const {
  const auto& [columns, here, there, linear] = function;
  // A slope also changes when other variables move. Its own curvature is trusted as far as its
  // own variable moved, against the mean move of those whose slopes changed.
  double mean_square = 0;
  if (there != nullptr && !linear) {
    double count = 1e-9;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const double changed = here[k] != there[k] ? 1 : 0;
      mean_square += changed * neighbour_t_[columns[k]] * neighbour_t_[columns[k]];
      count += changed;
    }
    mean_square /= count;
  }
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const Index i = columns[k];
    const double a = slopes[k] = here[k] * sizes_[i];
    const double plain = linear ? 0 : std::max(-a * problem_.beta[i], 0.0);
    const double t = neighbour_t_[i];
    if (there == nullptr || linear || t == 0) {
      curvatures[k] = plain;
      continue;
    }
    double fitted = (there[k] - here[k]) * sizes_[i] / neighbour_bow_[i];
    if (KNOB(expo, 0) > 0 && problem_.beta[i] != 0 && here[k] * there[k] > 0) {
      const double p = std::log(there[k] / here[k]) / std::log1p(problem_.beta[i] * t);
      if (std::abs(p) < KNOB(expo, 0)) fitted = a * p * problem_.beta[i] / 2;
    }
    const double trust = t * t / (t * t + KNOB(trust, 0.2) * mean_square);
    curvatures[k] = plain + trust * (fitted - plain);
    if (KNOB(keep, 0) > 0) curvatures[k] = std::max(curvatures[k], KNOB(keep, 0) * plain);
  }
}

void Linearization::build_row(const Expansion& expansion, Index row) {
  const Pattern& pattern = expansion.pattern;
  const Index first = pattern.begin(row);
  const auto columns = std::span(pattern.columns).subspan(first, pattern.end(row) - first);
  double* slopes = problem_.terms.slopes.data() + first;
  double* curvatures = problem_.terms.curvatures.data() + first;
  fit({columns, expansion.here.jacobian.data() + first,
       expansion.neighbour != nullptr ? expansion.neighbour->jacobian.data() + first : nullptr,
       layout_.linear[row]},
      slopes, curvatures);

  const bool equality = layout_.kinds[row] == RowKind::equality;
  const double value = expansion.here.rows[row];
  double scale = 0;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    curvatures[k] = equality ? curvatures[k] : std::max(curvatures[k], 0.0);
    scale += std::max(std::abs(slopes[k]), 0.1 * std::abs(curvatures[k]));
  }
  scale = std::max(scale + (equality ? 0 : std::max(-value, 0.0)), 1e-12 * std::abs(value));
  scale = row_scales_[row] = scale > 1e-200 ? scale : expansion.here.sizes[row];
  const double inverse = 1 / scale;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    slopes[k] *= inverse;
    curvatures[k] *= inverse;
  }
  problem_.constants[row] = std::clamp(value * inverse, -worst_violation, worst_violation);
}

void Linearization::build_objective(const Expansion& expansion) {
  auto& [slopes, curvatures] = problem_.objective;
  fit({all_variables_, expansion.here.gradient.data(),
       expansion.neighbour != nullptr ? expansion.neighbour->gradient.data() : nullptr, false},
      slopes.data(), curvatures.data());
  // Convexifying both h and −h would leave only this point feasible. An equality stays linear,
  // and its curvature joins the objective's, as in the Lagrangian.
  for (const Index row : curved_equalities_) {
    const double weight = expansion.multipliers[row] * row_scales_[row];
    for (Index k = problem_.pattern.begin(row); k < problem_.pattern.end(row); ++k) {
      curvatures[problem_.pattern.columns[k]] +=
          weight * std::exchange(problem_.terms.curvatures[k], 0.0);
    }
  }
  for (std::size_t i = 0; i < expansion.borrowed.size(); ++i) {
    const double borrowed = expansion.borrowed[i] * sizes_[i];
    slopes[i] += borrowed;
    curvatures[i] += KNOB(bc, 1) * (borrowed < 0 ? -borrowed : KNOB(bp, 1) * borrowed) +
                     KNOB(bo, 0) * std::abs(slopes[i] - borrowed);
  }

  remembered_.resize(slopes.size());
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const double square = sizes_[i] * sizes_[i];
    curvatures[i] =
        std::max(curvatures[i],
                 expansion.neighbour != nullptr ? KNOB(cmem, 0.3) * remembered_[i] * square : 0.0);
    remembered_[i] =
        square > 0 && expansion.neighbour != nullptr ? curvatures[i] / std::max(square, 0.0) : 0;
  }
  if (!damping_.empty()) {
    for (std::size_t i = 0; i < slopes.size(); ++i)
      curvatures[i] += damping_[i] * std::abs(expansion.here.gradient[i]) * sizes_[i];
    for (Index j = 0; j < problem_.rows(); ++j) {
      const double weight = std::abs(expansion.multipliers[j]) * row_scales_[j];
      for (Index k = problem_.pattern.begin(j); k < problem_.pattern.end(j) && weight > 0; ++k) {
        const Index i = problem_.pattern.columns[k];
        curvatures[i] += damping_[i] * weight * std::abs(problem_.terms.slopes[k]);
      }
    }
  }
  double scale = 0;
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    scale += std::abs(slopes[i]) + 0.01 * curvatures[i];
  }
  objective_scale_ = scale > 1e-200 ? scale : 1;
  const double inverse = 1 / objective_scale_;
  const double least = proximity / static_cast<double>(slopes.size());
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    slopes[i] *= inverse;
    curvatures[i] = curvatures[i] * inverse + least;
  }
}

void Linearization::warm_start(std::span<const double> multipliers, Step& step) const {
  step.t.assign(sizes_.size(), 0.0);
  step.multipliers.resize(multipliers.size());
  const double inverse = 1 / objective_scale_;
  for (std::size_t j = 0; j < multipliers.size(); ++j) {
    step.multipliers[j] = multipliers[j] * row_scales_[j] * inverse;
  }
}

void Linearization::multipliers_of(const Step& step, std::vector<double>& multipliers) const {
  multipliers.resize(row_scales_.size());
  for (std::size_t j = 0; j < multipliers.size(); ++j) {
    multipliers[j] = step.multipliers[j] * objective_scale_ / row_scales_[j];
  }
}

void Linearization::destination(const Point& here, const Step& step, std::vector<double>& x) const {
  x.resize(sizes_.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double moved = here.x[i] + sizes_[i] * step.t[i];
    const double rounding = 1e-14 * sizes_[i];
    x[i] = moved <= layout_.lower[i] + rounding ? layout_.lower[i] : moved;
    x[i] = moved >= layout_.upper[i] - rounding ? layout_.upper[i] : x[i];
  }
}

}  // namespace corbel::detail
