#include "problem.hpp"

#include <cmath>
#include <functional>

namespace corbel::bench {
namespace {

constexpr double feasibility = 1e-6;

double whole_power(double base, int exponent) {
  double product = 1;
  for (int k = std::abs(exponent); k > 0; --k) {
    product *= base;
  }
  return exponent < 0 ? 1 / product : product;
}

}  // namespace

int Term::size() const {
  return std::count_if(powers.begin(), powers.end(), [](Power p) { return p.exponent != 0; });
}

Term Term::times(double factor, Power first, Power second) const {
  Term product{coefficient * factor, powers};
  for (const Power& power : {first, second}) {
    if (power.exponent != 0) {
      product.powers.at(product.size()) = power;
    }
  }
  return product;
}

int Problem::variable(Range range, double start_value, double scale) {
  const int index = linear({});
  quantities_[index].gradient = {{static_cast<int>(start.size()), scale}};
  start.push_back(start_value / scale);
  lower.push_back(range.lower / scale);
  upper.push_back(range.upper / scale);
  scales_.push_back(scale);
  return index;
}

int Problem::linear(const Sum& sum) {
  Quantity quantity;
  for (const Term& term : sum) {
    for (const auto& [variable, slope] : quantities_[term.powers[0].quantity].gradient) {
      quantity.gradient.push_back({variable, term.coefficient * slope});
    }
  }
  quantities_.push_back(quantity);
  linear_quantities_.push_back(static_cast<int>(quantities_.size()) - 1);
  return linear_quantities_.back();
}

int Problem::simulated(int variables) {
  Quantity& quantity = quantities_.emplace_back();
  for (int variable = 0; variable < variables; ++variable) {
    quantity.gradient.push_back({variable, 0});
  }
  return static_cast<int>(quantities_.size()) - 1;
}

void Problem::minimize(const Sum& sum) {
  for (const Term& term : sum) {
    terms_.push_back({term, 0});
  }
}

void Problem::require(const Sum& sum, Range range) {
  for (const Term& term : sum) {
    terms_.push_back({term, static_cast<int>(ranges.size())});
  }
  ranges.push_back(range);
}

void Problem::finish() {
  move_to(start.data());
  objective_scale_ = rows[0];
  for (RowTerm& term : terms_) {
    term.coefficient /= term.row == 0 ? objective_scale_ : 1;
  }
  hessian(1, rows.data() + 1);  // Any multipliers give the pattern.
  jacobian_.fix_pattern();
  hessian_.fix_pattern();
  point_.clear();
}

double Problem::derivative(const Term& term, int a, int b) const {
  double product = term.coefficient;
  for (int k = 0; k < 3 && term.powers[k].exponent != 0; ++k) {
    int exponent = term.powers[k].exponent;
    product *= k == a ? exponent-- : 1;
    product *= k == b ? exponent-- : 1;
    product *= whole_power(quantities_[term.powers[k].quantity].value, exponent);
  }
  return product;
}

void Problem::move_to(const double* x) {
  if (!point_.empty() && std::equal(point_.begin(), point_.end(), x)) {
    return;
  }
  point_.assign(x, x + start.size());
  has_jacobian_ = false;
  ++analyses;
  for (const int index : linear_quantities_) {
    Quantity& quantity = quantities_[index];
    quantity.value = 0;
    for (const auto& [variable, slope] : quantity.gradient) {
      quantity.value += slope * x[variable];
    }
  }
  if (simulation) {
    simulation->values(quantities_);
  }
  rows.assign(ranges.size(), 0);
  for (const RowTerm& term : terms_) {
    rows[term.row] += derivative(term);
  }
}

const SparseSum& Problem::jacobian() {
  if (std::exchange(has_jacobian_, true)) {
    return jacobian_;
  }
  if (simulation) {
    simulation->gradients(quantities_);
  }
  jacobian_.restart();
  for (const RowTerm& term : terms_) {
    for (int a = 0, size = term.size(); a < size; ++a) {
      const double outer = derivative(term, a);
      for (const auto& [variable, slope] : quantities_[term.powers[a].quantity].gradient) {
        jacobian_.add(term.row, variable, outer * slope);
      }
    }
  }
  return jacobian_;
}

void Problem::add_outer_product(int first, int second, double weight) {
  for (const auto& [row, row_slope] : quantities_[first].gradient) {
    for (const auto& [column, column_slope] : quantities_[second].gradient) {
      if (row >= column) {
        hessian_.add(row, column, weight * row_slope * column_slope);
      }
    }
  }
}

const SparseSum& Problem::hessian(double objective_weight, const double* multipliers) {
  jacobian();
  hessian_.restart();
  std::vector<double> weights(simulation ? quantities_.size() : 0);
  for (const RowTerm& term : terms_) {
    const double weight = term.row == 0 ? objective_weight : multipliers[term.row - 1];
    for (int a = 0, size = term.size(); a < size; ++a) {
      const auto [quantity, exponent] = term.powers[a];
      if (simulation) {
        weights[quantity] += weight * derivative(term, a);
      }
      for (int b = 0; b < size; ++b) {
        if (a != b || exponent != 1) {
          add_outer_product(quantity, term.powers[b].quantity, weight * derivative(term, a, b));
        }
      }
    }
  }
  if (simulation) {
    simulation->hessian(weights, hessian_);
  }
  return hessian_;
}

bool Problem::is_on_target() const {
  const auto holds = [](double value, Range range) {
    return value <= range.upper + feasibility * std::max(1.0, std::abs(range.upper)) &&
           value >= range.lower - feasibility * std::max(1.0, std::abs(range.lower));
  };
  return rows[0] * objective_scale_ <= target &&
         std::equal(rows.begin(), rows.end(), ranges.begin(), holds);
}

std::vector<double> Problem::design() const {
  std::vector<double> design(point_.size());
  std::transform(point_.begin(), point_.end(), scales_.begin(), design.begin(), std::multiplies());
  return design;
}

}  // namespace corbel::bench
