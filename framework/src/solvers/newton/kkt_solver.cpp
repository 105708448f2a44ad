#include "solvers/newton/kkt_solver.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cstdio>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"
#include "solvers/newton/tune.hpp"

namespace corbel::detail::newton {
namespace {

constexpr double least_regularization = 1e-8;
constexpr double most_regularization = 1e10;
constexpr std::size_t most_linking_rows = 150;

/// Whether the frozen system would miss the row, or fill in for it.
bool links_the_model(const LiftedDerivatives& lifted, Index row) {
  std::int64_t own = 0;
  bool reads_analysis = false;
  lifted.jacobian.for_each_entry(row, [&](Index column, double slope) {
    own += column < lifted.variables && std::abs(slope) > 1e-12 ? 1 : 0;
    reads_analysis = reads_analysis || column >= lifted.variables;
  });
  return own == 0 ? reads_analysis : own > 100 && own * own > 10 * lifted.variables;
}

double own_square(const LiftedDerivatives& lifted, Index row) {
  double square = 0;
  lifted.jacobian.for_each_entry(row, [&](Index column, double slope) {
    square += column < lifted.variables ? slope * slope : 0;
  });
  return square;
}

}  // namespace

/// A heavy row is kept, since eliminating it would magnify the error of its frozen gradient.
void KktSolver::classify_rows(const KktEquations& equations) {
  const LiftedDerivatives& lifted = derivatives_->lifted;
  terms_.diagonal = equations.diagonal;
  terms_.softness = equations.softness;
  terms_.kept.clear();
  terms_.eliminated.clear();
  slight_.clear();
  std::vector<Index> linking;
  for (Index j = 0; j < std::ssize(terms_.softness); ++j) {
    const double weight = 1 / terms_.softness[j];
    if (links_the_model(lifted, j) &&
        (lifted.jacobian.pattern.row(j).size() > 100 || weight > TUNE(LINK, 0.1) * lifted.variables)) {
      linking.push_back(j);
    } else if (weight > TUNE(KEEP, 1) && !links_the_model(lifted, j)) {
      terms_.kept.push_back(j);
    } else {
      (weight * std::max(1.0, own_square(lifted, j)) > TUNE(SLIGHT, 1e-7) || lifted.state == nullptr ? terms_.eliminated : slight_).push_back(j);
    }
  }
  std::stable_sort(linking.begin(), linking.end(),
                   [&](Index a, Index b) { return terms_.softness[a] < terms_.softness[b]; });
  terms_.linking = static_cast<Index>(std::min(linking.size(), most_linking_rows));
  terms_.kept.insert(terms_.kept.end(), linking.rbegin(), linking.rend());
  rows_.clear();
  for (const auto* list : {&terms_.kept, &terms_.eliminated}) {
    for (const Index row : *list) {
      rows_.copy_row(lifted.jacobian, row);
    }
  }
}

Vector KktSolver::right_side(const KktEquations& equations) {
  Vector side = equations.dual;
  const std::span<double> force = space_->clear();
  for (const auto* list : {&terms_.eliminated, &slight_}) {
    for (const Index j : *list) {
      derivatives_->lifted.jacobian.add_row_to(j, equations.primal[j] / terms_.softness[j],
                                               force.data());
    }
  }
  space_->pull_back(side);
  for (const Index j : terms_.kept) {
    side.push_back(equations.primal[j]);
  }
  std::transform(side.begin(), side.end(), side.begin(), std::negate());
  return side;
}

void KktSolver::apply(std::span<const double> x, std::span<double> result) {
  const Index n = derivatives_->lifted.variables;
  const auto kept = static_cast<Index>(terms_.kept.size());
  const std::span<const double> lifted_step = space_->lift(x);
  const std::span<double> force = space_->bend();
  for (Index k = 0; k < rows_.rows(); ++k) {
    const double change = rows_.dot(k, lifted_step.data());
    if (k < kept) {
      result[n + k] = change - terms_.softness[terms_.kept[k]] * x[n + k];
    }
    rows_.add_row_to(k, k < kept ? x[n + k] : change / terms_.softness[terms_.eliminated[k - kept]],
                     force.data());
  }
  for (Index i = 0; i < n; ++i) {
    result[i] = (terms_.diagonal[i] + shift_[i]) * x[i];
  }
  space_->pull_back(result);

  if (derivatives_->lifted.state != nullptr && directions_.size() < TUNE(DIRS, 60)) {
    Direction direction{{x.begin(), x.end()}, {result.begin(), result.end()}};
    for (Index k = 0; k < kept; ++k) {
      const double softness = terms_.softness[terms_.kept[k]];
      direction.step[n + k] = result[n + k] + softness * x[n + k];
      direction.response[n + k] = result[n + k] / softness;
    }
    directions_.push_back(std::move(direction));
  }
}

/// The least Ritz value of the condensed matrix against the metric, on the Krylov directions.
double KktSolver::least_curvature(std::span<const double> metric) const {
  const auto count = static_cast<Index>(directions_.size());
  if (count == 0) {
    return 0;
  }
  Eigen::MatrixXd curvature(count, count);
  Eigen::MatrixXd gram(count, count);
  Vector weighted(metric.size());
  for (Index a = 0; a < count; ++a) {
    std::transform(metric.begin(), metric.end(), directions_[a].step.begin(), weighted.begin(),
                   std::multiplies());
    for (Index b = 0; b <= a; ++b) {
      curvature(a, b) = curvature(b, a) = dot_product(directions_[a].step, directions_[b].response);
      gram(a, b) = gram(b, a) = dot_product(weighted, directions_[b].step);
    }
  }
  // Directions that nearly repeat others would show only rounding.
  constexpr double independence = 1e-8;
  const Eigen::VectorXd scale = (gram.diagonal().array() + 1e-300).rsqrt();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes(scale.asDiagonal() * gram *
                                                            scale.asDiagonal());
  const auto rank = (axes.eigenvalues().array() > independence).count();
  if (rank == 0) {
    return 0;
  }
  const Eigen::MatrixXd basis = scale.asDiagonal() * axes.eigenvectors().rightCols(rank) *
                                axes.eigenvalues().tail(rank).array().rsqrt().matrix().asDiagonal();
  const Eigen::MatrixXd projected = basis.transpose() * curvature * basis;
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(projected, Eigen::EigenvaluesOnly)
      .eigenvalues()[0];
}

bool KktSolver::factorize(const KktEquations& equations, double& regularization) {
  Vector least_pivots;
  if (derivatives_->lifted.state != nullptr) {
    least_pivots = equations.metric;
    for (double& pivot : least_pivots) {
      pivot *= TUNE(PIV, 0.1);
    }
  }
  for (; regularization < most_regularization;
       regularization = std::max(4 * regularization, 1e3 * least_regularization)) {
    std::transform(equations.metric.begin(), equations.metric.end(), shift_.begin(),
                   [&](double weight) { return regularization * weight; });
    if (frozen_.factorize(shift_, least_pivots)) {
      return true;
    }
  }
  return false;
}

void KktSolver::recover(const KktEquations& equations, std::span<const double> solution,
                        KktStep& step) {
  const LiftedDerivatives& lifted = derivatives_->lifted;
  step.variables.assign(solution.begin(), solution.begin() + lifted.variables);
  step.rows.resize(lifted.jacobian.rows());
  multiply(lifted.jacobian, space_->lift(solution), step.rows);
  step.rows.resize(terms_.softness.size());
  step.multipliers.resize(step.rows.size());
  for_each_index(step.rows.size(), [&](Index j) {
    step.multipliers[j] = (step.rows[j] + equations.primal[j]) / terms_.softness[j];
  });
  for (std::size_t k = 0; k < terms_.kept.size(); ++k) {
    step.multipliers[terms_.kept[k]] = solution[lifted.variables + k];
  }
}

bool KktSolver::solve(const KktEquations& equations, double& regularization, KktStep& step) {
  derivatives_ = &equations.derivatives;
  const LiftedDerivatives& lifted = derivatives_->lifted;
  space_.emplace(*derivatives_);
  shift_.resize(lifted.variables);
  classify_rows(equations);
  frozen_.assemble(*derivatives_, terms_);
  const Vector side = right_side(equations);
  Vector solution(side.size());
  regularization = std::max(regularization, least_regularization);
  step.krylov_steps = 0;
  while (factorize(equations, regularization)) {
    directions_.clear();
    const Gmres::Outcome outcome = gmres_.solve(
        [&](auto x, auto result) { apply(x, result); },
        [&](auto x, auto result) { frozen_.solve(x, result); }, side,
        lifted.state != nullptr ? equations.accuracy : 1e-6 * equations.accuracy,
        lifted.state != nullptr ? static_cast<int>(TUNE(MAXK, 300)) : 10, solution);
    step.krylov_steps += outcome.steps;
    const double curvature = least_curvature(equations.metric);
    if (TUNE(LOG, 0) > 1) std::fprintf(stderr, "    gmres %d res %.1e/%.1e delta %.1e curv %.1e kept %zu link %d elim %zu\n", outcome.steps, outcome.residual, equations.accuracy, regularization, curvature, terms_.kept.size(), terms_.linking, terms_.eliminated.size());
    if (curvature >= -TUNE(NEG, 1e-6) && std::isfinite(dot_product(solution, solution))) {
      recover(equations, solution, step);
      return true;
    }
    regularization = std::max(TUNE(GROW, 4) * regularization, regularization - 2 * std::fmin(curvature, 0));
  }
  return false;
}

}  // namespace corbel::detail::newton
