#include "solvers/qp/support.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail {

Support::Support(const StandardForm& form, const QuadraticSupport& wanted)
    : form_(form), roles_(form.size(), Role::outside), by_row_(form.rows()) {
  basis_.factorize(form.matrix,
                   std::vector<Index>(wanted.constraints.begin(), wanted.constraints.end()));
  for (const Index j : basis_.columns()) {
    roles_[j] = Role::constraints;
  }
  for (const std::size_t j : wanted.objective) {
    if (roles_[j] == Role::outside && form.curvature > 0) {
      enter(static_cast<Index>(j), false);
    }
  }
}

QuadraticSupport Support::sets() const {
  return {{basis_.columns().begin(), basis_.columns().end()},
          {objective_.begin(), objective_.end()}};
}

void Support::complete(std::span<double> v) const {
  std::fill(by_row_.begin(), by_row_.end(), 0);
  for (Index j = 0; j < form_.size(); ++j) {
    if (v[j] != 0 && roles_[j] != Role::constraints) {
      form_.matrix.add_to(by_row_, j, -v[j]);
    }
  }
  basis_.solve(by_row_);
  for (Index k = 0; k < form_.rows(); ++k) {
    v[basis_.columns()[k]] = by_row_[k];
  }
}

void Support::reduce(std::span<double> gradient) const {
  for (Index k = 0; k < form_.rows(); ++k) {
    by_row_[k] = gradient[basis_.columns()[k]];
  }
  basis_.solve_transposed(by_row_);
  for (Index j = 0; j < form_.size(); ++j) {
    gradient[j] = roles_[j] == Role::constraints ? 0 : gradient[j] - form_.matrix.dot(j, by_row_);
  }
}

void Support::cancel(std::span<const double> estimates, std::span<double> direction) const {
  std::vector<double> part(objective_.size());
  for (std::size_t k = 0; k < part.size(); ++k) {
    part[k] = -estimates[objective_[k]];
  }
  factor_.solve_transposed(part);
  factor_.solve(part);
  for (std::size_t k = 0; k < part.size(); ++k) {
    direction[objective_[k]] = part[k];
  }
  complete(direction);
}

void Support::dependence(Index j, std::vector<double>& rates) const {
  rates.assign(form_.size(), 0);
  rates[j] = 1;
  reduce(rates);
}

void Support::enter(Index j, bool must) {
  std::vector<double> along(form_.size());
  along[j] = 1;
  complete(along);
  std::vector<double> column;
  form_.apply_hessian(along, column);
  reduce(column);
  std::vector<double> above(objective_.size());
  for (std::size_t k = 0; k < above.size(); ++k) {
    above[k] = column[objective_[k]];
  }
  factor_.solve_transposed(above);
  const double pivot = column[j] - dot(above, above);

  const Index fastest = position_of_largest(along);
  const double speed = std::abs(along[fastest]);
  const double noise = std::max(1e-15 * column[j], 1e-18 * form_.curvature * speed * speed);
  if (pivot <= noise && !must) {
    return;
  }
  factor_.append(above, std::sqrt(std::max(pivot, noise)));
  objective_.push_back(j);
  roles_[j] = Role::objective;

  // Which variables of the support belong to J_B is a free choice: keep its matrix well
  // conditioned.
  if (speed > 100) {
    dependence(fastest, column);
    exchange(fastest, j, column);
  }
}

void Support::leave(Index j) {
  const Index position = position_in(objective_, j);
  factor_.remove(position);
  objective_.erase(objective_.begin() + position);
  roles_[j] = Role::outside;
}

void Support::exchange(Index leaving, Index entering, std::span<const double> rates) {
  if (roles_[entering] == Role::objective) {
    // Each column of Z takes as much of the entering one as stops `leaving` from moving with it.
    const Index position = position_in(objective_, entering);
    std::vector<double> shares(objective_.size());
    for (std::size_t k = 0; k < shares.size(); ++k) {
      shares[k] = -rates[objective_[k]] / rates[entering];
    }
    shares[position] += 1 / rates[entering];
    factor_.spread(position, shares);
    objective_[position] = leaving;
  }
  std::fill(by_row_.begin(), by_row_.end(), 0);
  form_.matrix.add_to(by_row_, entering, 1);
  basis_.solve(by_row_);
  basis_.replace(position_in(basis_.columns(), leaving), entering, by_row_);
  std::swap(roles_[leaving], roles_[entering]);
}

bool Support::refresh() {
  if (!basis_.is_worn()) {
    return true;
  }
  basis_.factorize(form_.matrix, basis_.columns());
  return std::all_of(basis_.columns().begin(), basis_.columns().end(),
                     [&](Index j) { return roles_[j] == Role::constraints; });
}

}  // namespace corbel::detail
