#include "solvers/reduced_gradient/partition.hpp"

#include <utility>

namespace corbel::detail::reduced {

void Partition::reset(Columns matrix, Box bounds, Vector z) {
  matrix_ = std::move(matrix);
  bounds_ = std::move(bounds);
  z_ = std::move(z);
  std::vector<Index> candidates = basis_.columns();
  if (roles_.empty()) {
    roles_.assign(z_.size(), Role::nonbasic);
    for (Index i = 0; i < size(); ++i) {
      if (!is_on_bound(i)) {
        candidates.push_back(i);
      }
    }
  }
  factorize(candidates);
  for (Index i = 0; i < size() && superbasics_.size() < most_superbasics; ++i) {
    if (roles_[i] == Role::nonbasic && !is_on_bound(i)) {
      release(i);
    }
  }
  improve_basis();
}

void Partition::change_units(View factors) {
  for (std::size_t k = 0; k < superbasics_.size(); ++k) {
    if (const double factor = factors[superbasics_[k]]; factor != 1) {
      hessian_.change_unit(k, factor);
    }
  }
}

bool Partition::is_on_bound(Index i) const {
  return z_[i] <= bounds_.lower[i] || z_[i] >= bounds_.upper[i];
}

void Partition::factorize(std::span<const Index> candidates) {
  std::replace(roles_.begin(), roles_.end(), Role::basic, Role::nonbasic);
  basis_.factorize(matrix_, candidates);
  for (const Index i : basis_.columns()) {
    hold(i);
    roles_[i] = Role::basic;
  }
}

void Partition::improve_basis() {
  constexpr int most_passes = 4;
  bool improved = true;
  for (int pass = 0; improved && pass < most_passes; ++pass) {
    improved = false;
    for (const Index i : std::vector<Index>(superbasics_)) {
      improved = improve_basis_with(i) || improved;
    }
  }
}

// Each exchange multiplies |det B| by its pivot, and a large det B keeps B⁻¹S small.
bool Partition::improve_basis_with(Index superbasic) {
  constexpr double worthwhile_pivot = 2.5;
  const Vector column = solved_column(superbasic);
  if (roles_[superbasic] != Role::superbasic || max_norm(column) <= worthwhile_pivot) {
    return false;
  }
  const Index leaving = basis_.columns()[position_of_largest(column)];
  exchange(leaving, superbasic);
  return true;
}

double Partition::leverage(Index i) const { return std::max(1.0, max_norm(solved_column(i))); }

Vector Partition::multipliers(View gradient) const {
  Vector result;
  result.reserve(matrix_.rows());
  for (const Index i : basis_.columns()) {
    result.push_back(-gradient[i]);
  }
  basis_.solve_transposed(result);
  return result;
}

Vector Partition::reduced_gradient(View gradient) const {
  const Vector prices = multipliers(gradient);
  Vector reduced(size());
  for (Index i = 0; i < size(); ++i) {
    reduced[i] = roles_[i] == Role::basic ? 0 : gradient[i] + matrix_.dot(i, prices);
  }
  return reduced;
}

Vector Partition::basic_step(Vector change) const {
  basis_.solve(change);
  Vector step(size());
  for (Index k = 0; k < matrix_.rows(); ++k) {
    step[basis_.columns()[k]] = change[k];
  }
  return step;
}

Vector Partition::extend(View step) const {
  Vector change(matrix_.rows());
  for (std::size_t k = 0; k < step.size(); ++k) {
    matrix_.add_to(change, superbasics_[k], -step[k]);
  }
  Vector whole = basic_step(std::move(change));
  for (std::size_t k = 0; k < step.size(); ++k) {
    whole[superbasics_[k]] = step[k];
  }
  return whole;
}

Vector Partition::inverse_row(Index basic) const {
  Vector row(matrix_.rows());
  row[position_in(basis_.columns(), basic)] = 1;
  basis_.solve_transposed(row);
  return row;
}

Vector Partition::solved_column(Index i) const {
  Vector column(matrix_.rows());
  matrix_.add_to(column, i, 1);
  basis_.solve(column);
  return column;
}

Vector Partition::dependence(Index basic) const {
  const Vector row = inverse_row(basic);
  Vector weights;
  weights.reserve(superbasics_.size());
  for (const Index i : superbasics_) {
    weights.push_back(matrix_.dot(i, row));
  }
  return weights;
}

Box Partition::step_limits(Held held) const {
  Box limits{Vector(size()), Vector(size())};
  for (Index i = 0; i < size(); ++i) {
    if (held == Held::may_leave || !is_held(i)) {
      limits.lower[i] = bounds_.lower[i] - z_[i];
      limits.upper[i] = bounds_.upper[i] - z_[i];
    }
  }
  return limits;
}

RatioTest::Block Partition::first_obstacle(View direction, const Box& box) const {
  const double length = max_norm(direction);
  const double negligible = 1e-10 * length;
  const double overshoot = 1e-10 * std::min(length, 1.0);
  RatioTest test;
  for (Index i = 0; i < size(); ++i) {
    if (const double speed = std::abs(direction[i]); speed > negligible) {
      test.add(i, box.room(i, z_[i], direction[i]), overshoot, speed);
    }
  }
  return test.finish();
}

Vector Partition::point_along(View direction, double step) const {
  Vector z = z_;
  for (Index i = 0; i < size(); ++i) {
    const double change = step * direction[i];
    if (std::abs(change) < (1 - 1e-12) * bounds_.room(i, z[i], change)) {
      z[i] += change;
    } else if (change != 0) {
      z[i] = change > 0 ? bounds_.upper[i] : bounds_.lower[i];
    }
  }
  return z;
}

void Partition::release(Index i) {
  roles_[i] = Role::superbasic;
  superbasics_.push_back(i);
  hessian_.append(leverage(i));
}

void Partition::hold(Index i) {
  if (roles_[i] == Role::basic) {
    exchange(i, superbasics_[position_of_largest(dependence(i))]);
  }
  if (roles_[i] == Role::superbasic) {
    const Index k = position_in(superbasics_, i);
    superbasics_.erase(superbasics_.begin() + k);
    hessian_.remove(k);
    roles_[i] = Role::nonbasic;
  }
}

void Partition::exchange(Index basic, Index superbasic) {
  const Index k = position_in(superbasics_, superbasic);
  const Index position = position_in(basis_.columns(), basic);
  const Vector weights = dependence(basic);
  const Vector column = solved_column(superbasic);
  const bool is_sound = std::abs(weights[k] - column[position]) < 1e-6 * std::abs(weights[k]);
  std::vector<Index> candidates = basis_.columns();
  candidates[position] = superbasic;
  superbasics_[k] = basic;
  std::swap(roles_[basic], roles_[superbasic]);
  if (is_sound) {
    hessian_.exchange(k, weights);
    basis_.replace(position, superbasic, column);
  }
  if (!is_sound || basis_.is_worn()) {
    factorize(candidates);
  }
}

}  // namespace corbel::detail::reduced
