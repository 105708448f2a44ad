#include "solvers/newton/frozen_system.hpp"

#include <Eigen/Eigenvalues>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"

namespace corbel::detail::newton {
namespace {

void append_frozen(const LiftedDerivatives& lifted, Index row, double factor, SparseRows& to) {
  lifted.jacobian.for_each_entry(row, [&](Index column, double slope) {
    if (column < lifted.variables) {
      to.add(column, factor * slope);
    }
  });
  to.end_row();
}

}  // namespace

void FrozenSystem::assemble(const Derivatives& derivatives, const KktTerms& terms) {
  terms_ = &terms;
  variables_ = derivatives.lifted.variables;
  const std::span<const Index> kept = terms.kept;
  local_.clear();
  for (const Index row : kept.first(kept.size() - terms.linking)) {
    append_frozen(derivatives.lifted, row, 1, local_);
  }
  condense(derivatives);
  linking_.resize(static_cast<std::size_t>(terms.linking) * variables_);
  derivatives.lifted.total_gradients(kept.last(terms.linking), linking_);
}

void FrozenSystem::condense(const Derivatives& derivatives) {
  const LiftedDerivatives& lifted = derivatives.lifted;
  // The matrix gains Bᵀ B.
  SparseRows roots;
  for (Index k = 0; k < local_.rows(); ++k) {
    roots.copy_row(local_, k, 1 / std::sqrt(terms_->dual_diagonal[terms_->kept[k]]));
  }
  for (const Index row : terms_->eliminated) {
    append_frozen(lifted, row, 1 / std::sqrt(terms_->dual_diagonal[row]), roots);
  }
  // In a determinate structure the analysis varies as 1/p, which stands in for its curvature.
  for (Index k = 0; k < lifted.inputs.rows(); ++k) {
    const double value = lifted.input_values[k];
    const double bend = value != 0 ? 2 * std::abs(derivatives.input_weights[k] / value) : 0;
    roots.copy_row(lifted.inputs, k, std::sqrt(bend));
  }
  const SparseRows by_variable = transposed(roots, variables_);
  matrix_.clear();
  RowAccumulator sum(matrix_, variables_);
  for (Index i = 0; i < variables_; ++i) {
    const auto add = [&](Index column, double value) {
      if (column >= i && column < variables_) {
        sum.add(column, value);
      }
    };
    add(i, terms_->diagonal[i]);
    derivatives.hessian.for_each_entry(i, add);
    by_variable.for_each_entry(i, [&](Index row, double left) {
      roots.for_each_entry(row, [&](Index column, double right) { add(column, left * right); });
    });
    sum.end_row();
  }
  if (!factor_ || matrix_.pattern != analysed_) {
    analysed_ = matrix_.pattern;
    factor_.emplace(std::make_shared<const SymbolicFactor>(analysed_));
  }
}

bool FrozenSystem::factorize(std::span<const double> shift, std::span<const double> least_pivots) {
  Vector values = matrix_.values;
  for (Index i = 0; i < variables_; ++i) {
    values[matrix_.pattern.begin(i)] += shift[i];
  }
  const SparseLdlt::Inertia inertia = factor_->factorize(values, least_pivots);
  if (!least_pivots.empty()) {
    return factor_schur_complement(0) && inertia.singular < 0;
  }
  return inertia.singular < 0 && inertia.negative <= terms_->linking &&
         factor_schur_complement(inertia.negative);
}

/// By Haynsworth's formula, each negative pivot must be matched by a negative eigenvalue here.
bool FrozenSystem::factor_schur_complement(Index negative_pivots) {
  const Index count = terms_->linking;
  if (count == 0) {
    return true;
  }
  const auto row_of = [&](Vector& rows, std::size_t k) {
    return std::span(rows).subspan(k * variables_, variables_);
  };
  responses_ = linking_;
  Eigen::MatrixXd schur = Eigen::MatrixXd::Zero(count, count);
  parallel_for(count, [&](std::size_t k) {
    factor_->solve(row_of(responses_, k));
    for (std::size_t other = 0; other <= k; ++other) {
      schur(k, other) = dot_product(row_of(responses_, k), row_of(linking_, other));
    }
    schur(k, k) += terms_->dual_diagonal[terms_->kept[local_.rows() + k]];
  });
  const Eigen::VectorXd scale = schur.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(scale.asDiagonal() * schur *
                                                             scale.asDiagonal());
  constexpr double rounding = 1e-14;
  const auto values = modes.eigenvalues().array();
  const Eigen::MatrixXd vectors = scale.asDiagonal() * modes.eigenvectors();
  const Eigen::VectorXd inverses = (values.abs() > rounding).select(values, rounding).inverse();
  inverse_.resize(static_cast<std::size_t>(count) * count);
  Eigen::Map<Eigen::MatrixXd>(inverse_.data(), count, count) =
      vectors * inverses.asDiagonal() * vectors.transpose();
  return modes.info() == Eigen::Success && (values < -rounding).count() == negative_pivots;
}

void FrozenSystem::solve(std::span<const double> right_side, std::span<double> solution) const {
  const std::span<double> step = solution.first(variables_);
  const auto dual_diagonal = [&](Index k) { return terms_->dual_diagonal[terms_->kept[k]]; };
  std::copy_n(right_side.begin(), variables_, step.begin());
  for (Index k = 0; k < local_.rows(); ++k) {
    local_.add_row_to(k, right_side[variables_ + k] / dual_diagonal(k), step.data());
  }
  factor_->solve(step);

  const std::size_t count = terms_->linking;
  const std::size_t first = variables_ + local_.rows();
  Vector misfits(count);
  for (std::size_t k = 0; k < count; ++k) {
    misfits[k] =
        dot_product({&linking_[k * variables_], step.size()}, step) - right_side[first + k];
  }
  for (std::size_t k = 0; k < count; ++k) {
    solution[first + k] = dot_product({&inverse_[k * count], count}, misfits);
    add_multiple(-solution[first + k], {&responses_[k * variables_], step.size()}, step);
  }
  for (Index k = 0; k < local_.rows(); ++k) {
    solution[variables_ + k] =
        (local_.dot(k, step.data()) - right_side[variables_ + k]) / dual_diagonal(k);
  }
}

}  // namespace corbel::detail::newton
