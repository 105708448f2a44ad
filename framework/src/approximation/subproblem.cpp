#include "approximation/subproblem.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {

double Subproblem::objective_at(std::span<const double> t) const {
  return sum_over_indices(t.size(), [&](Index i) {
    return objective.slopes[i] * t[i] + objective.curvatures[i] * ConlinTerm(t[i], beta[i]).value;
  });
}

double Subproblem::row_at(Index row, std::span<const double> t) const {
  const Index first = pattern.begin(row);
  return constants[row] + sum_over_indices(pattern.end(row) - first, [&](Index k) {
           const Index i = pattern.columns[first + k];
           return terms.slopes[first + k] * t[i] +
                  terms.curvatures[first + k] * ConlinTerm(t[i], beta[i]).value;
         });
}

Subproblem::Terms Subproblem::lagrangian(std::span<const double> multipliers) const {
  Terms total = objective;
  for (Index j = 0; j < rows(); ++j) {
    if (multipliers[j] != 0) {
      for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
        total.slopes[pattern.columns[k]] += multipliers[j] * terms.slopes[k];
        total.curvatures[pattern.columns[k]] += multipliers[j] * terms.curvatures[k];
      }
    }
  }
  return total;
}

void Subproblem::keep_rows(Index count) {
  pattern.starts.resize(count + 1);
  pattern.columns.resize(pattern.starts.back());
  terms.slopes.resize(pattern.starts.back());
  terms.curvatures.resize(pattern.starts.back());
  constants.resize(count);
  kinds.resize(count);
}

void Subproblem::add_term(Index variable, double slope, double curvature) {
  pattern.columns.push_back(variable);
  terms.slopes.push_back(slope);
  terms.curvatures.push_back(curvature);
}

void Subproblem::end_row(double constant, RowKind kind) {
  pattern.end_row();
  constants.push_back(constant);
  kinds.push_back(kind);
}

void Subproblem::copy_row(const Subproblem& other, Index row) {
  for (Index k = other.pattern.begin(row); k < other.pattern.end(row); ++k) {
    add_term(other.pattern.columns[k], other.terms.slopes[k], other.terms.curvatures[k]);
  }
  end_row(other.constants[row], other.kinds[row]);
}

}  // namespace corbel::detail
