#include "solvers/reduced_gradient/scaled_problem.hpp"

namespace corbel::detail::reduced {
namespace {

/// Moves a unit to the power of two nearest `size`, unless it is close: units that changed with
/// every step would change the merit function too. Returns the new unit over the old.
double adapt(double& unit, double size) {
  if (unit > size / 2 && unit < size * 2) {
    return 1;
  }
  const double old = unit;
  unit = std::exp2(std::round(std::log2(std::clamp(size, 1e-150, 1e150))));
  return old > 0 ? unit / old : 1;
}

}  // namespace

ScaledProblem::ScaledProblem(Run& run) : run_(run), units_(variables() + rows()) {
  constexpr double linear_reach = 100;
  reach_.assign(units_.size(), linear_reach);
  const Pattern& pattern = layout().pattern;
  for (Index j = 0; j < rows(); ++j) {
    if (!is_linear(j)) {
      for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
        reach_[pattern.columns[k]] = 1;
      }
    }
  }
}

bool ScaledProblem::evaluate(View z) {
  Vector x(variables());
  for (Index i = 0; i < variables(); ++i) {
    x[i] = std::clamp(z[i] * units_[i], layout().lower[i], layout().upper[i]);
  }
  return evaluate_unscaled(x);
}

bool ScaledProblem::evaluate_unscaled(View x) {
  if (!has_value_ || !std::equal(x.begin(), x.end(), point_.x.begin())) {
    point_.x.assign(x.begin(), x.end());
    failure_ = run_.evaluate(point_);
    has_value_ = !failure_;
    has_derivatives_ = false;
  }
  return has_value_;
}

bool ScaledProblem::differentiate() {
  if (!has_derivatives_) {
    failure_ = run_.differentiate(point_);
    has_derivatives_ = !failure_;
  }
  return has_derivatives_;
}

bool ScaledProblem::visit(View x) { return evaluate_unscaled(x) && differentiate(); }

double ScaledProblem::size_of(Index variable, double value) const {
  const double range = layout().upper[variable] - layout().lower[variable];
  const double size = run_.size_of(variable, value);
  return range > 0 ? std::min(size, range) : size;
}

// Variables of like kind move by like amounts whatever their values, so the user's own unit is
// kept as long as the variable's size is within reason of it.
double ScaledProblem::unit_for(Index variable, double value) const {
  const double range = layout().upper[variable] - layout().lower[variable];
  const double size = size_of(variable, value);
  double unit = size / std::clamp(size, 0.1, 100.0);
  unit = layout().start[variable] == 0 ? std::max(unit, 1.0) : unit;
  return range > 0 ? std::min(unit, range) : unit;
}

Vector ScaledProblem::rescale(const Point& point) {
  Vector factors(units_.size());
  for (Index i = 0; i < variables(); ++i) {
    factors[i] = adapt(units_[i], unit_for(i, point.x[i]));
  }
  const Pattern& pattern = layout().pattern;
  for (Index j = 0; j < rows(); ++j) {
    // A row whose gradient fades must not come to outweigh the rest.
    double size = 1e-2 * std::max(std::abs(point.rows[j]), point.sizes[j]);
    for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
      if (const Index i = pattern.columns[k]; layout().lower[i] < layout().upper[i]) {
        size = std::max(size, std::abs(point.jacobian[k]) * units_[i]);
      }
    }
    factors[variables() + j] = adapt(units_[variables() + j], size);
  }
  return factors;
}

Vector ScaledProblem::position(const Point& point) const {
  Vector z(units_.size());
  for (Index i = 0; i < variables(); ++i) {
    z[i] = point.x[i] / units_[i];
  }
  for (Index j = 0; j < rows(); ++j) {
    if (layout().kinds[j] == RowKind::inequality) {
      z[variables() + j] = std::max(-point.rows[j], 0.0) / units_[variables() + j];
    }
  }
  return z;
}

Box ScaledProblem::bounds() const {
  Box box{Vector(units_.size()), Vector(units_.size())};
  for (Index i = 0; i < variables(); ++i) {
    box.lower[i] = layout().lower[i] / units_[i];
    box.upper[i] = layout().upper[i] / units_[i];
  }
  for (Index j = 0; j < rows(); ++j) {
    box.upper[variables() + j] = layout().kinds[j] == RowKind::inequality ? unlimited : 0;
  }
  return box;
}

Vector ScaledProblem::row_values(const Point& point) const {
  Vector values = point.rows;
  for (Index j = 0; j < rows(); ++j) {
    values[j] /= units_[variables() + j];
  }
  return values;
}

Vector ScaledProblem::clip_inequalities(Vector values) const {
  for (Index j = 0; j < rows(); ++j) {
    if (layout().kinds[j] == RowKind::inequality) {
      values[j] = std::max(values[j], 0.0);
    }
  }
  return values;
}

Vector ScaledProblem::scaled(Vector gradient) const {
  for (Index i = 0; i < variables(); ++i) {
    gradient[i] *= layout().lower[i] < layout().upper[i] ? units_[i] : 0;
  }
  gradient.resize(units_.size());
  return gradient;
}

Columns ScaledProblem::matrix(const Point& point) const {
  const Pattern& pattern = layout().pattern;
  Vector values = point.jacobian;
  for (Index j = 0; j < rows(); ++j) {
    for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
      const Index i = pattern.columns[k];
      const bool is_fixed = layout().lower[i] == layout().upper[i];
      values[k] *= is_fixed ? 0 : units_[i] / units_[variables() + j];
    }
  }
  return Columns::with_slacks(pattern, values, variables());
}

std::optional<Vector> ScaledProblem::gradient(double objective_weight, View weights) {
  if (!differentiate()) {
    return {};
  }
  Vector row_weights(rows());
  for (Index j = 0; j < rows(); ++j) {
    row_weights[j] = weights[j] / units_[variables() + j];
  }
  Vector result = point_.gradient;
  scale(result, objective_weight);
  const Pattern& pattern = layout().pattern;
  for (Index j = 0; j < rows(); ++j) {
    for (Index k = pattern.begin(j); k < pattern.end(j) && row_weights[j] != 0; ++k) {
      result[pattern.columns[k]] += row_weights[j] * point_.jacobian[k];
    }
  }
  return scaled(std::move(result));
}

Vector ScaledProblem::user_multipliers(Vector multipliers) const {
  for (Index j = 0; j < rows(); ++j) {
    multipliers[j] /= units_[variables() + j];
  }
  return clip_inequalities(std::move(multipliers));
}

Box ScaledProblem::region(View z, double radius) const {
  Box box = bounds();
  for (Index i = 0; i < variables(); ++i) {
    box.lower[i] = std::max(box.lower[i], z[i] - radius * reach_[i]);
    box.upper[i] = std::min(box.upper[i], z[i] + radius * reach_[i]);
  }
  return box;
}

double ScaledProblem::distance(View a, View b) const {
  double largest = 0;
  for (Index i = 0; i < variables(); ++i) {
    largest = std::max(largest, std::abs(a[i] - b[i]) / reach_[i]);
  }
  return largest;
}

Vector ScaledProblem::shaken(Vector x, double fraction) {
  for (Index i = 0; i < variables(); ++i) {
    const double lower = layout().lower[i];
    const double upper = layout().upper[i];
    const double amount = fraction * size_of(i, x[i]) * (0.5 + (random_() % 1000) / 2000.0);
    const bool rises = x[i] - amount < lower || (x[i] + amount <= upper && random_() % 4 != 0);
    x[i] = std::clamp(rises ? x[i] + amount : x[i] - amount, lower, upper);
  }
  return x;
}

}  // namespace corbel::detail::reduced
