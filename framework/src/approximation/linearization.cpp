#include "approximation/linearization.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail {
namespace {

/// The weight of the proximal term, which settles a variable that nothing else does.
constexpr double proximity = 1e-6;
/// No move limit lets a scaled row fall further, so a larger violation only harms the scaling.
constexpr double worst_violation = 20;

struct Mean {
  double sum = 0;
  double count = 0;

  void operator+=(const Mean& other) {
    sum += other.sum;
    count += other.count;
  }
};

}  // namespace

/// The derivatives of the objective or of a row, here and at the neighbour.
struct Linearization::Function {
  std::span<const Index> columns;
  const double* slopes;
  const double* neighbour_slopes;
  bool linear;
};

Linearization::Linearization(const Layout& layout, const Run& run, bool rows_by_size)
    : layout_(layout), run_(run), rows_by_size_(rows_by_size), all_variables_(layout.variables()) {
  for (auto* array : {&sizes_, &neighbour_square_, &neighbour_weight_, &remembered_,
                      &problem_.lower, &problem_.upper, &problem_.beta, &problem_.objective.slopes,
                      &problem_.objective.curvatures}) {
    resize_in_parallel(*array, layout.variables());
  }
  std::iota(all_variables_.begin(), all_variables_.end(), 0);
  take_rows();
}

void Linearization::take_rows() {
  problem_.pattern = layout_.pattern;
  problem_.kinds = layout_.kinds;
  resize_in_parallel(problem_.terms.slopes, layout_.pattern.entries());
  resize_in_parallel(problem_.terms.curvatures, layout_.pattern.entries());
  resize_in_parallel(problem_.constants, layout_.rows());
  resize_in_parallel(row_scales_, layout_.rows());
  curved_equalities_.clear();
  for (Index j = 0; j < layout_.rows(); ++j) {
    if (layout_.kinds[j] == RowKind::equality && !layout_.linear[j]) {
      curved_equalities_.push_back(j);
    }
  }
}

void Linearization::forget() { std::fill(remembered_.begin(), remembered_.end(), 0.0); }

void Linearization::normalize(const Expansion& expansion, double reach) {
  for_each_index(sizes_.size(), [&](Index i) {
    const double x = expansion.here.x[i];
    const double lower = layout_.lower[i];
    const double upper = layout_.upper[i];
    if (lower == upper) {
      // With size 0 it takes no part, and the proximal term keeps its t at 0.
      problem_.lower[i] = -1;
      problem_.upper[i] = 1;
      return;
    }
    sizes_[i] = run_.size_of(i, x);
    const double inverse = 1 / sizes_[i];
    // For a variable of one sign, ψ has its pole at x = 0, and the limits are factors.
    const double beta = problem_.beta[i] =
        static_cast<double>(lower >= 0) - static_cast<double>(upper <= 0);
    const double outwards = beta == 0 ? std::min(reach, 2.0) : reach;
    const double inwards = beta == 0 ? outwards : reach / (1 + reach);
    problem_.lower[i] = std::max((lower - x) * inverse, beta > 0 ? -inwards : -outwards);
    problem_.upper[i] = std::min((upper - x) * inverse, beta > 0 ? outwards : inwards);

    const double t = expansion.neighbour != nullptr ? (expansion.neighbour->x[i] - x) * inverse : 0;
    const bool moved = std::abs(t) > 1e-9 && 1 + beta * t > 0;
    neighbour_square_[i] = moved ? t * t : 0;
    // ψ' = t (2 + β t)/(1 + β t)²
    neighbour_weight_[i] =
        moved ? sizes_[i] * (1 + beta * t) * (1 + beta * t) / (t * (2 + beta * t)) : 0;
  });
}

[[gnu::always_inline]] inline void Linearization::fit(Function function, double* slopes,
                                                      double* curvatures) const {
  const Index* columns = function.columns.data();
  const std::size_t count = function.columns.size();
  const double* here = function.slopes;
  const double* there = function.neighbour_slopes;
  if (function.linear || there == nullptr || count == 0 || std::isnan(there[0])) {
    for_each_index(count, [=, this](Index k) {
      const Index i = columns[k];
      slopes[k] = here[k] * sizes_[i];
      curvatures[k] = function.linear ? 0 : std::max(-slopes[k] * problem_.beta[i], 0.0);
    });
    return;
  }
  // A slope also changes when other variables move. The change is put down to its own variable as
  // far as that moved, against the mean square move of all whose slopes changed.
  const Mean moves = sum_over_indices<Mean>(count, [=, this](Index k) {
    return here[k] != there[k] ? Mean{neighbour_square_[columns[k]], 1} : Mean{};
  });
  const double others = 0.2 * moves.sum / std::max(moves.count, 1.0) + 1e-300;
  for_each_index(count, [=, this](Index k) {
    const Index i = columns[k];
    const double slope = here[k] * sizes_[i];
    const double plain = std::max(-slope * problem_.beta[i], 0.0);
    const double fitted = (there[k] - here[k]) * neighbour_weight_[i];
    const double own = neighbour_square_[i];
    slopes[k] = slope;
    curvatures[k] = plain + own / (own + others) * (fitted - plain);
  });
}

[[gnu::always_inline]] inline void Linearization::build_row(const Expansion& expansion, Index row) {
  const Index first = layout_.pattern.begin(row);
  const auto columns = layout_.pattern.row(row);
  double* slopes = problem_.terms.slopes.data() + first;
  double* curvatures = problem_.terms.curvatures.data() + first;
  const Point* neighbour = expansion.neighbour;
  fit({columns, expansion.here.jacobian.data() + first,
       neighbour != nullptr ? neighbour->jacobian.data() + first : nullptr, layout_.linear[row]},
      slopes, curvatures);

  const bool equality = layout_.kinds[row] == RowKind::equality;
  const double value = expansion.here.rows[row];
  const double steepness = sum_over_indices(columns.size(), [=](Index k) {
    curvatures[k] = equality ? curvatures[k] : std::max(curvatures[k], 0.0);
    return std::max(std::abs(slopes[k]), 0.1 * std::abs(curvatures[k]));
  });
  const double scale =
      std::max(steepness + (equality ? 0 : std::max(-value, 0.0)), 1e-12 * std::abs(value));
  row_scales_[row] = scale > 1e-200 && !rows_by_size_ ? scale : expansion.here.sizes[row];
  const double inverse = 1 / row_scales_[row];
  for_each_index(columns.size(), [=](Index k) {
    slopes[k] *= inverse;
    curvatures[k] *= inverse;
  });
  problem_.constants[row] = std::clamp(value * inverse, -worst_violation, worst_violation);
}

void Linearization::build(const Expansion& expansion, const MoveLimits& limits) {
  normalize(expansion, limits.reach());
  for_each_index(layout_.rows(), [&](Index row) { build_row(expansion, row); });
  fit_objective(expansion);
  damp_objective(expansion, limits.damping());
  scale_objective();
}

void Linearization::fit_objective(const Expansion& expansion) {
  std::vector<double>& slopes = problem_.objective.slopes;
  std::vector<double>& curvatures = problem_.objective.curvatures;
  const Point* neighbour = expansion.neighbour;
  fit({all_variables_, expansion.here.gradient.data(),
       neighbour != nullptr ? neighbour->gradient.data() : nullptr, false},
      slopes.data(), curvatures.data());
  // The scale leaves out all that depends on the multipliers, which in turn depend on the scale.
  const double scale = sum_over_indices(slopes.size(), [&](Index i) {
    return std::abs(slopes[i]) + 0.01 * std::max(curvatures[i], 0.0);
  });
  objective_scale_ = scale > 1e-200 ? scale : 1;
  // Convexifying both h and −h would leave only this point feasible. An equality stays linear,
  // and its curvature joins the objective's, as in the Lagrangian.
  for (const Index row : curved_equalities_) {
    const double weight = expansion.multipliers[row] * row_scales_[row];
    for (Index k = problem_.pattern.begin(row); k < problem_.pattern.end(row); ++k) {
      curvatures[problem_.pattern.columns[k]] +=
          weight * std::exchange(problem_.terms.curvatures[k], 0.0);
    }
  }
  // One fit along a valley can show no curvature at all, so the last one fades only gradually.
  for_each_index(slopes.size(), [&](Index i) {
    const double square = sizes_[i] * sizes_[i];
    curvatures[i] = std::max(curvatures[i], 0.3 * remembered_[i] * square);
    remembered_[i] = neighbour != nullptr && square > 0 ? curvatures[i] / square : 0;
  });
}

void Linearization::damp_objective(const Expansion& expansion, std::span<const double> damping) {
  if (largest_of(damping) == 0) {
    return;
  }
  std::vector<double>& curvatures = problem_.objective.curvatures;
  for_each_index(curvatures.size(), [&](Index i) {
    curvatures[i] += damping[i] * std::abs(expansion.here.gradient[i]) * sizes_[i];
  });
  const Pattern& pattern = problem_.pattern;
  for (Index j = 0; j < pattern.rows(); ++j) {
    if (const double weight = std::abs(expansion.multipliers[j]) * row_scales_[j]; weight > 0) {
      for_each_index(pattern.row(j).size(), [&, weight, first = pattern.begin(j)](Index k) {
        const Index i = pattern.columns[first + k];
        curvatures[i] += damping[i] * weight * std::abs(problem_.terms.slopes[first + k]);
      });
    }
  }
}

void Linearization::scale_objective() {
  std::vector<double>& slopes = problem_.objective.slopes;
  std::vector<double>& curvatures = problem_.objective.curvatures;

  const double inverse = 1 / objective_scale_;
  const double least = proximity / static_cast<double>(slopes.size());
  for_each_index(slopes.size(), [&](Index i) {
    slopes[i] *= inverse;
    curvatures[i] = curvatures[i] * inverse + least;
  });
}

void Linearization::warm_start(std::span<const double> multipliers, Step& step) const {
  resize_in_parallel(step.t, sizes_.size());
  for_each_index(sizes_.size(), [&](Index i) { step.t[i] = 0; });
  resize_in_parallel(step.multipliers, multipliers.size());
  const double inverse = 1 / objective_scale_;
  for_each_index(multipliers.size(),
                 [&](Index j) { step.multipliers[j] = multipliers[j] * row_scales_[j] * inverse; });
}

void Linearization::multipliers_of(const Step& step, std::vector<double>& multipliers) const {
  resize_in_parallel(multipliers, row_scales_.size());
  for_each_index(multipliers.size(), [&](Index j) {
    multipliers[j] = step.multipliers[j] * objective_scale_ / row_scales_[j];
  });
}

void Linearization::destination(const Point& here, const Step& step, std::vector<double>& x) const {
  resize_in_parallel(x, sizes_.size());
  for_each_index(x.size(), [&](Index i) {
    const double moved = here.x[i] + sizes_[i] * step.t[i];
    const double rounding = 1e-14 * sizes_[i];
    x[i] = moved <= layout_.lower[i] + rounding ? layout_.lower[i] : moved;
    x[i] = moved >= layout_.upper[i] - rounding ? layout_.upper[i] : x[i];
  });
}

}  // namespace corbel::detail
