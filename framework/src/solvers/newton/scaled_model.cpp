#include "solvers/newton/scaled_model.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail::newton {
namespace {

/// The Hessian of a ratio has the square of its row's length in entries.
constexpr std::size_t longest_ratio = 64;
/// A product of powers changes by a bounded multiple of itself. Past this, terms cancel.
constexpr double most_elasticity = 30;

/// A scaled row as a function of r = demand/capacity − 1.
struct Shape {
  double value;
  double slope;

  Shape(double ratio, RowKind kind, const Tactics& tactics) {
    const double curved = kind == RowKind::equality ? ratio : std::max(ratio, tactics.knee - 1);
    slope = 1 / (1 + curved);
    value = (curved == 0 ? 0 : std::log1p(curved)) + slope * (ratio - curved);
  }
};

}  // namespace

void ScaledModel::choose_units(std::span<const double> x) {
  const Layout& layout = run_.layout();
  for (Index i = 0; i < layout.variables(); ++i) {
    const double range = layout.upper[i] - layout.lower[i];
    const double own = std::max(run_.size_of(i, x[i]), x[i] == 0 ? 1.0 : 0.0);
    // Bounds that are not merely generous tell how far a variable may go.
    const double size = range < 1e4 * own ? range / 4 : own;
    units_.push_back(range > 0 && layout.lower[i] > 0 ? -1 : size);
  }
}

bool ScaledModel::widen_units(const Point& point, const LiftedDerivatives& lifted) {
  const Layout& layout = run_.layout();
  Vector influence(layout.variables());
  for (Index j = 0; j <= layout.rows(); ++j) {
    const double size = j < layout.rows() ? point.sizes[j] : std::abs(point.objective);
    lifted.jacobian.for_each_entry(j, [&](Index column, double slope) {
      if (column < lifted.variables && size > 0) {
        influence[column] = std::max(influence[column], std::abs(slope) / size);
      }
    });
  }
  bool has_changed = false;
  for (Index i = 0; i < layout.variables(); ++i) {
    const double wider = std::min(0.1 / influence[i], (layout.upper[i] - layout.lower[i]) / 4);
    if (units_[i] > 0 && wider > 100 * units_[i] && std::isfinite(wider) && influence[i] > 0) {
      units_[i] = wider;
      has_changed = true;
    }
  }
  return has_changed;
}

Failure ScaledModel::place(std::span<const double> x, double push, Position& position) {
  const Layout& layout = run_.layout();
  for (Vector* list : {&lower_, &upper_, &position.variables}) {
    list->resize(x.size());
  }
  for (Index i = 0; i < layout.variables(); ++i) {
    const auto scaled = [&](double value) {
      return is_logarithmic(i) ? std::log(value) : value / units_[i];
    };
    lower_[i] = is_fixed(i) ? -HUGE_VAL : scaled(layout.lower[i]);
    upper_[i] = is_fixed(i) ? HUGE_VAL : scaled(layout.upper[i]);
    const double margin = push * std::min(1.0, upper_[i] - lower_[i]);
    position.variables[i] =
        is_fixed(i) ? 0 : std::clamp(scaled(x[i]), lower_[i] + margin, upper_[i] - margin);
  }
  const Failure failure = evaluate(position);
  return failure ? failure : run_.differentiate(position.point);
}

Failure ScaledModel::start(std::span<const double> x, double push, Position& position) {
  choose_units(x);
  row_units_.assign(run_.layout().rows(), 1);
  if (Failure failure = place(x, push, position)) {
    return failure;
  }
  const LiftedDerivatives* lifted = &second_order_.lift(position.point, {});
  if (widen_units(position.point, *lifted)) {
    if (Failure failure = place(x, push, position)) {
      return failure;
    }
    lifted = &second_order_.lift(position.point, {});
  }
  choose_scales(position, *lifted);
  working_set_.emplace(*lifted, run_.layout().kinds);
  rescale(position);
  return {};
}

void ScaledModel::choose_scales(const Position& position, const LiftedDerivatives& lifted) {
  const Layout& layout = run_.layout();
  const Point& point = position.point;
  const auto is_positive = [&](Index column) {
    return column >= lifted.variables || is_logarithmic(column) || is_fixed(column);
  };
  const auto is_output = [&](Index column) { return column >= lifted.variables; };
  const Pattern capacities = second_order_.capacity_gradients().pattern;
  for (Index j = 0; j < layout.rows(); ++j) {
    const auto columns = lifted.jacobian.pattern.row(j);
    const double capacity = position.capacities[j];
    // An analysis's output may have either sign, so it is no capacity, but any demand.
    const bool may_be_negative =
        layout.kinds[j] == RowKind::inequality &&
        (capacities.row(j).empty() || std::ranges::any_of(columns, is_output));
    const bool is_ratio = capacity > 0 && (may_be_negative || point.rows[j] > -capacity) &&
                          columns.size() <= longest_ratio &&
                          std::ranges::all_of(columns, is_positive) &&
                          std::ranges::none_of(capacities.row(j), is_output);
    double steepest = 0;
    lifted.jacobian.for_each_entry(j, [&](Index column, double slope) {
      const double factor = column < lifted.variables ? column_factor(position, column) : 0;
      steepest = std::max(steepest, std::abs(slope * factor));
    });
    row_units_[j] = is_ratio ? 0 : std::max(steepest, (steepest > 0 ? 0.1 : 1) * point.sizes[j]);
  }
  Vector gradient(layout.variables());
  const Index objective = layout.rows();
  lifted.total_gradients({&objective, 1}, gradient);
  double slopes = 0;
  double count = 0;
  logarithmic_objective_ = point.objective > 0;
  for (Index i = 0; i < layout.variables(); ++i) {
    const double slope = std::abs(gradient[i] * column_factor(position, i));
    slopes += slope;
    count += slope > 0 ? 1 : 0;
    logarithmic_objective_ = logarithmic_objective_ && (is_positive(i) || lifted.state != nullptr);
  }
  logarithmic_objective_ = logarithmic_objective_ && slopes > 0.2 * point.objective &&
                           slopes < most_elasticity * point.objective;
  objective_weight_ = (slopes > 0 ? count / slopes : 1) * (is_sizing() ? point.objective : 1);
}

Failure ScaledModel::evaluate(Position& position) {
  const Layout& layout = run_.layout();
  Vector& x = position.point.x;
  x.resize(units_.size());
  for_each_index(x.size(), [&](Index i) {
    const double value = position.variables[i];
    x[i] = std::clamp(is_logarithmic(i) ? std::exp(value) : value * units_[i], layout.lower[i],
                      layout.upper[i]);
  });
  if (Failure failure = run_.evaluate(position.point)) {
    return failure;
  }
  position.capacities.resize(row_units_.size());
  second_order_.capacities(position.capacities);
  rescale(position);
  return {};
}

void ScaledModel::rescale(Position& position) const {
  const Point& point = position.point;
  position.objective =
      objective_weight_ * (logarithmic_objective_ ? std::log(point.objective) : point.objective);
  position.rows.resize(row_units_.size());
  for_each_index(row_units_.size(), [&](Index j) {
    position.rows[j] = row_units_[j] > 0 ? point.rows[j] / row_units_[j]
                                         : Shape(point.rows[j] / position.capacities[j],
                                                 run_.layout().kinds[j], tactics())
                                               .value;
  });
}

bool ScaledModel::abandon_unsound_scales(const Position& trial, const Position& here) {
  bool changed = false;
  for (Index j = 0; j < std::ssize(row_units_); ++j) {
    if (row_units_[j] == 0 && !(trial.capacities[j] > 0 && std::isfinite(trial.rows[j]))) {
      row_units_[j] = 1 / row_factor(here, j);
      changed = true;
    }
  }
  const double fall = (here.objective - trial.objective) / objective_weight_;
  if (logarithmic_objective_ && !(fall < most_elasticity / 5)) {
    objective_weight_ = objective_factor(here);
    logarithmic_objective_ = false;
    changed = true;
  }
  return changed;
}

double ScaledModel::row_factor(const Position& position, Index row) const {
  const double capacity = position.capacities[row];
  return row_units_[row] > 0
             ? 1 / row_units_[row]
             : Shape(position.point.rows[row] / capacity, run_.layout().kinds[row], tactics())
                       .slope /
                   capacity;
}

double ScaledModel::objective_factor(const Position& position) const {
  return logarithmic_objective_ ? objective_weight_ / position.point.objective : objective_weight_;
}

double ScaledModel::column_factor(const Position& position, Index column) const {
  if (column >= std::ssize(units_)) {
    return 1;
  }
  return is_logarithmic(column) ? position.point.x[column] : units_[column];
}

Failure ScaledModel::differentiate(Position& position, Derivatives& derivatives) {
  if (Failure failure = run_.differentiate(position.point)) {
    return failure;
  }
  const LiftedDerivatives& raw = second_order_.lift(position.point, working_set_->retained());
  const SparseRows capacity_gradients = second_order_.capacity_gradients();
  const Index rows = run_.layout().rows();
  const Index n = raw.variables;
  LiftedDerivatives& lifted = derivatives.lifted;
  lifted.variables = n;
  lifted.outputs = raw.outputs;
  lifted.state = raw.state;
  lifted.input_values = raw.input_values;
  lifted.inputs = raw.inputs;
  lifted.jacobian.clear();
  capacity_slopes_.clear();
  RowAccumulator sum(lifted.jacobian, n + raw.outputs);
  for (Index j = 0; j < rows; ++j) {
    if (raw.jacobian.pattern.row(j).empty()) {
      capacity_slopes_.end_row();
      sum.end_row();
      continue;
    }
    const double factor = row_factor(position, j);
    sum.add_row(raw.jacobian, j, factor);
    if (row_units_[j] == 0) {
      capacity_slopes_.copy_row(capacity_gradients, j, 1 / position.capacities[j]);
      sum.add_row(capacity_slopes_, j, -factor * position.point.rows[j]);
    } else {
      capacity_slopes_.end_row();
    }
    sum.end_row();
  }
  lifted.jacobian.copy_row(raw.jacobian, rows, objective_factor(position));
  for (SparseRows* matrix : {&lifted.jacobian, &lifted.inputs, &capacity_slopes_}) {
    for_each_index(matrix->values.size(), [&](Index k) {
      matrix->values[k] =
          is_fixed(matrix->pattern.columns[k])
              ? 0
              : matrix->values[k] * column_factor(position, matrix->pattern.columns[k]);
    });
  }

  derivatives.clusters = find_clusters(position.rows, run_.layout().kinds, lifted);

  derivatives.gradient.resize(n);
  lifted.total_gradients({&rows, 1}, derivatives.gradient);
  return {};
}

void ScaledModel::weigh(std::span<const double> multipliers, std::span<const double> couplings,
                        Derivatives& derivatives) {
  const LiftedDerivatives& lifted = derivatives.lifted;
  const auto rows = static_cast<Index>(multipliers.size());
  Vector& total = derivatives.lagrangian;
  total.assign(lifted.variables + lifted.outputs, 0);
  for (Index j = 0; j <= rows; ++j) {
    lifted.jacobian.add_row_to(j, j < rows ? multipliers[j] : 1, total.data());
  }
  // Every coupling of a cluster has some weight, which tells the analysis that it is seen to.
  for (Index k = 0; rows + 1 + k < lifted.jacobian.rows(); ++k) {
    lifted.jacobian.add_row_to(rows + 1 + k, (couplings.empty() ? 0 : couplings[k]) + 1e-100,
                               total.data());
  }
  output_weights_.assign(total.begin() + lifted.variables, total.end());
  total.resize(lifted.variables);
  derivatives.input_weights.resize(lifted.input_values.size());
  if (lifted.state != nullptr) {
    lifted.state->adjoint(output_weights_, derivatives.input_weights);
    for (Index k = 0; k < lifted.inputs.rows(); ++k) {
      lifted.inputs.add_row_to(k, derivatives.input_weights[k], total.data());
    }
  }
}

/// For a ratio r = g/c,  c ∇²r = ∇²g − r ∇²c − ∇r ∇cᵀ − ∇c ∇rᵀ. The logarithms of the objective and
/// of the rows add terms along their own gradients, which no step near the optimum feels.
Failure ScaledModel::add_curvature(const Position& position, std::span<const double> multipliers,
                                   double accuracy, Derivatives& derivatives) {
  const LiftedDerivatives& lifted = derivatives.lifted;
  Vector of_rows(multipliers.size());
  Vector of_capacities(multipliers.size());
  for_each_index(multipliers.size(), [&](Index j) {
    of_rows[j] = multipliers[j] == 0 ? 0 : multipliers[j] * row_factor(position, j);
    of_capacities[j] =
        row_units_[j] == 0 ? -of_rows[j] * position.point.rows[j] / position.capacities[j] : 0;
  });
  entries_.clear();
  if (!second_order_.add_hessian(
          {objective_factor(position), of_rows, of_capacities, derivatives.input_weights},
          entries_)) {
    return "the Hessian is too dense for Newton's method";
  }
  for_each_index(entries_.size(), [&](Index k) {
    Triplet& entry = entries_[k];
    entry.value = is_fixed(entry.row) || is_fixed(entry.column)
                      ? 0
                      : entry.value * column_factor(position, entry.row) *
                            column_factor(position, entry.column);
  });
  for (Index j = 0; j < capacity_slopes_.rows(); ++j) {
    capacity_slopes_.for_each_entry(j, [&](Index row, double left) {
      lifted.jacobian.for_each_entry(j, [&](Index column, double right) {
        entries_.push_back({row, column, -multipliers[j] * left * right});
        entries_.push_back({column, row, -multipliers[j] * left * right});
      });
    });
  }
  for (Index i = 0; i < lifted.variables; ++i) {
    entries_.push_back({i, i, is_logarithmic(i) ? derivatives.lagrangian[i] : 0});
  }
  const Index size = lifted.variables + lifted.outputs;
  derivatives.hessian = from_triplets(entries_, size, size);
  if (lifted.state != nullptr) {
    lifted.state->weigh(output_weights_, transposed(lifted.inputs, lifted.variables), accuracy);
  }
  return {};
}

Vector ScaledModel::true_multipliers(const Position& position, std::span<const double> multipliers,
                                     Vector coupling) const {
  Vector found(multipliers.size());
  const double inverse = 1 / objective_factor(position);
  for_each_index(found.size(), [&](Index j) {
    found[j] = multipliers[j] == 0 ? 0 : multipliers[j] * row_factor(position, j) * inverse;
  });
  for (Index i = 0; i < std::ssize(coupling); ++i) {
    coupling[i] *= is_fixed(i) ? 0 : inverse / column_factor(position, i);
  }
  run_.set_coupling(position.point.x, std::move(coupling));
  return found;
}

}  // namespace corbel::detail::newton
