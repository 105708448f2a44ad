#include "solvers/newton/condensed_system.hpp"

#include <Eigen/Eigenvalues>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"

namespace corbel::detail::newton {
namespace {

/// Appends a row's gradient by the unknowns of the matrix.
void append_gradient(const LiftedDerivatives& lifted, const FullSpace* full, Index row,
                     double factor, RowAccumulator& to) {
  lifted.jacobian.for_each_entry(row, [&](Index column, double slope) {
    if (column < lifted.variables) {
      to.add(column, factor * slope);
    } else if (full != nullptr) {
      to.add_row(full->lifting, column, factor * slope);
    }
  });
  to.end_row();
}

/// In a determinate structure the analysis varies as 1/p, which stands in for its curvature.
void append_reciprocal_curvature(const Derivatives& derivatives, SparseRows& roots) {
  const LiftedDerivatives& lifted = derivatives.lifted;
  for (Index k = 0; k < lifted.inputs.rows(); ++k) {
    const double value = lifted.input_values[k];
    const double bend = value != 0 ? 2 * std::abs(derivatives.input_weights[k] / value) : 0;
    roots.copy_row(lifted.inputs, k, std::sqrt(bend));
  }
}

}  // namespace

void CondensedSystem::assemble(const Derivatives& derivatives, const KktTerms& terms,
                               const FullSpace* full) {
  const LiftedDerivatives& lifted = derivatives.lifted;
  terms_ = &terms;
  variables_ = lifted.variables;
  states_ = full != nullptr ? full->states : 0;
  const std::span<const Index> kept = terms.kept;
  local_.clear();
  RowAccumulator local(local_, variables_ + states_);
  SparseRows roots;
  RowAccumulator root(roots, variables_ + states_);
  for (const Index row : kept.first(kept.size() - terms.linking)) {
    append_gradient(lifted, full, row, 1, local);
    roots.copy_row(local_, local_.rows() - 1, 1 / std::sqrt(terms.dual_diagonal[row]));
  }
  for (const Index row : terms.eliminated) {
    append_gradient(lifted, full, row, 1 / std::sqrt(terms.dual_diagonal[row]), root);
  }
  if (full == nullptr) {
    append_reciprocal_curvature(derivatives, roots);
  }
  condense(full != nullptr ? full->matrix : derivatives.hessian, roots);
  linking_.resize(static_cast<std::size_t>(terms.linking) * variables_);
  lifted.total_gradients(kept.last(terms.linking), linking_);
}

/// The matrix is the Hessian plus rootsᵀ roots. In the full space it keeps every entry that it has
/// had, and its order of elimination, which takes as long to find as the factor.
void CondensedSystem::condense(const SparseRows& hessian, const SparseRows& roots) {
  const Index size = variables_ + 2 * states_;
  const bool keeps_pattern = states_ > 0 && analysed_.rows() == size;
  const SparseRows by_unknown = transposed(roots, size);
  matrix_.clear();
  RowAccumulator sum(matrix_, size);
  for (Index i = 0; i < size; ++i) {
    const auto add = [&](Index column, double value) {
      if (column >= i && column < size) {
        sum.add(column, value);
      }
    };
    add(i, i < variables_ ? terms_->diagonal[i] : 0);
    for (const Index column : keeps_pattern ? analysed_.row(i) : std::span<const Index>()) {
      sum.add(column, 0);
    }
    hessian.for_each_entry(i, add);
    by_unknown.for_each_entry(i, [&](Index row, double left) {
      roots.for_each_entry(row, [&](Index column, double right) { add(column, left * right); });
    });
    sum.end_row();
  }
  if (!factor_ || matrix_.pattern != analysed_) {
    analysed_ = matrix_.pattern;
    factor_.reset();
    symbolic_ = keeps_pattern ? std::make_shared<const SymbolicFactor>(analysed_, symbolic_->order)
                              : std::make_shared<const SymbolicFactor>(analysed_);
    factor_.emplace(symbolic_);
  }
}

bool CondensedSystem::factorize(std::span<const double> shift,
                                std::span<const double> least_pivots) {
  Vector values = matrix_.values;
  for (Index i = 0; i < variables_; ++i) {
    values[matrix_.pattern.begin(i)] += shift[i];
  }
  const SparseLdlt::Inertia inertia = factor_->factorize(values, least_pivots);
  if (!least_pivots.empty()) {
    return factor_schur_complement(0) && inertia.singular < 0;
  }
  const Index negative = inertia.negative - states_;
  return inertia.singular < 0 && negative >= 0 && negative <= terms_->linking &&
         factor_schur_complement(negative);
}

/// By Haynsworth's formula, each negative pivot must be matched by a negative eigenvalue here.
bool CondensedSystem::factor_schur_complement(Index negative_pivots) {
  const Index count = terms_->linking;
  if (count == 0) {
    return true;
  }
  const std::size_t size = matrix_.rows();
  const auto gradient = [&](std::size_t k) {
    return std::span(linking_).subspan(k * variables_, variables_);
  };
  responses_.assign(count * size, 0);
  Eigen::MatrixXd schur = Eigen::MatrixXd::Zero(count, count);
  parallel_for(count, [&](std::size_t k) {
    const std::span<double> response = std::span(responses_).subspan(k * size, size);
    std::ranges::copy(gradient(k), response.begin());
    factor_->solve(response);
    for (std::size_t other = 0; other <= k; ++other) {
      schur(k, other) = dot_product(response.first(variables_), gradient(other));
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

void CondensedSystem::solve(std::span<const double> right_side, std::span<double> solution) const {
  Vector step(matrix_.rows());
  const auto dual_diagonal = [&](Index k) { return terms_->dual_diagonal[terms_->kept[k]]; };
  std::copy_n(right_side.begin(), variables_, step.begin());
  for (Index k = 0; k < local_.rows(); ++k) {
    local_.add_row_to(k, right_side[variables_ + k] / dual_diagonal(k), step.data());
  }
  factor_->solve(std::span(step));

  const std::size_t count = terms_->linking;
  const std::size_t first = variables_ + local_.rows();
  Vector misfits(count);
  for (std::size_t k = 0; k < count; ++k) {
    misfits[k] = dot_product(std::span(linking_).subspan(k * variables_, variables_),
                             std::span(step).first(variables_)) -
                 right_side[first + k];
  }
  for (std::size_t k = 0; k < count; ++k) {
    solution[first + k] = dot_product({&inverse_[k * count], count}, misfits);
    add_multiple(-solution[first + k], {&responses_[k * step.size()], step.size()}, step);
  }
  std::copy_n(step.begin(), variables_, solution.begin());
  for (Index k = 0; k < local_.rows(); ++k) {
    solution[variables_ + k] =
        (local_.dot(k, step.data()) - right_side[variables_ + k]) / dual_diagonal(k);
  }
}

}  // namespace corbel::detail::newton
