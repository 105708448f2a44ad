#include "solvers/newton/kkt_solver.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/loops.hpp"
#include "numerics/vectors.hpp"

namespace corbel::detail::newton {
namespace {

constexpr std::size_t most_linking_rows = 150;
/// In products: for its exact gradient, and its part in the Schur complement.
constexpr double linking_row_cost = 0.2;
/// A row's weight is its multiplier over its slack. A row that links the model is heavy from this
/// much for each variable, and any other from 1. Below the last, a row changes no step.
constexpr double heavy_linking_weight = 0.1;
constexpr double slight_weight = 1e-7;
/// The preconditioner's least pivot, over the metric.
constexpr double least_pivot = 0.1;
/// For one step, with every δ that is tried.
constexpr int most_krylov_steps = 400;
constexpr int most_refinements = 10;
/// A correction is worth only so many steps, or what leaves this part of its right side.
constexpr int most_correction_steps = 5;
constexpr double correction_accuracy = 0.3;

/// Whether the condensed system would miss the row, or fill in for it.
bool links_the_model(const LiftedDerivatives& lifted, Index row, bool is_frozen) {
  const auto fills_in = [&](std::int64_t entries) {
    return entries > 100 && entries * entries > 10 * lifted.variables;
  };
  if (!is_frozen) {
    return fills_in(std::ssize(lifted.jacobian.pattern.row(row)));
  }
  std::int64_t own = 0;
  bool reads_analysis = false;
  lifted.jacobian.for_each_entry(row, [&](Index column, double slope) {
    own += column < lifted.variables && std::abs(slope) > 1e-12 ? 1 : 0;
    reads_analysis = reads_analysis || column >= lifted.variables;
  });
  return own == 0 ? reads_analysis : fills_in(own);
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
  terms_.dual_diagonal = equations.dual_diagonal;
  terms_.kept.clear();
  terms_.eliminated.clear();
  slight_.clear();
  std::vector<Index> linking;
  for (const Index j : equations.rows) {
    const double weight = 1 / terms_.dual_diagonal[j];
    const bool links = links_the_model(lifted, j, !uses_full_space_);
    if (links && (lifted.jacobian.pattern.row(j).size() > 100 ||
                  weight > heavy_linking_weight * lifted.variables)) {
      linking.push_back(j);
    } else if (weight > 1 && !links) {
      terms_.kept.push_back(j);
    } else {
      (weight * std::max(1.0, own_square(lifted, j)) > slight_weight || !is_inexact()
           ? terms_.eliminated
           : slight_)
          .push_back(j);
    }
  }
  std::stable_sort(linking.begin(), linking.end(), [&](Index a, Index b) {
    return terms_.dual_diagonal[a] < terms_.dual_diagonal[b];
  });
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
      derivatives_->lifted.jacobian.add_row_to(j, equations.primal[j] / terms_.dual_diagonal[j],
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
  const std::span<double> force = space_->apply_hessian();
  for (Index k = 0; k < rows_.rows(); ++k) {
    const double change = rows_.dot(k, lifted_step.data());
    if (k < kept) {
      result[n + k] = change - terms_.dual_diagonal[terms_.kept[k]] * x[n + k];
    }
    rows_.add_row_to(
        k, k < kept ? x[n + k] : change / terms_.dual_diagonal[terms_.eliminated[k - kept]],
        force.data());
  }
  for (Index i = 0; i < n; ++i) {
    result[i] = (terms_.diagonal[i] + shift_[i]) * x[i];
  }
  space_->pull_back(result);

  // The condensed matrix acts on dξ and J dξ of the kept rows.
  if (is_inexact()) {
    Vector direction(x.begin(), x.end());
    Vector product(result.begin(), result.end());
    for (Index k = 0; k < kept; ++k) {
      const double diagonal = terms_.dual_diagonal[terms_.kept[k]];
      direction[n + k] = result[n + k] + diagonal * x[n + k];
      product[n + k] = result[n + k] / diagonal;
    }
    curvature_.add(std::move(direction), product);
  }
}

/// What GMRES has found with an earlier shift stays of use.
bool KktSolver::factorize(const KktEquations& equations) {
  Vector least_pivots(is_inexact() ? equations.metric.size() : 0);
  add_multiple(least_pivot, std::span(equations.metric).first(least_pivots.size()), least_pivots);
  const double damping = derivatives_->lifted.state != nullptr ? equations.damping : 0;
  for (; !regularization_.is_exhausted(); regularization_.raise()) {
    Vector shift = regularization_.shift(equations.metric, damping);
    if (condensed_.factorize(shift, least_pivots)) {
      if (!shift_.empty()) {
        Vector change = shift;
        add_multiple(-1, shift_, change);
        gmres_.change_diagonal(change);
        curvature_.change_diagonal(change);
      }
      shift_ = std::move(shift);
      return true;
    }
  }
  return false;
}

int KktSolver::run_gmres(std::span<const double> side, double accuracy, int most_steps,
                         std::span<double> solution, const std::function<bool(int)>& gives_up) {
  return gmres_
      .solve([&](auto x, auto result) { apply(x, result); },
             [&](auto x, auto result) { condensed_.solve(x, result); }, side, accuracy, most_steps,
             solution, gives_up)
      .steps;
}

/// GMRES is slow on an indefinite system, whose answer is of no use anyway. So the curvature is
/// examined on the way. With an exact preconditioner, the steps only refine its solution.
KrylovCurvature::Finding KktSolver::iterate(const KktEquations& equations,
                                            std::span<const double> side,
                                            std::span<double> solution, int& steps) {
  const auto is_indefinite = [&, next = steps > 0 ? 0 : 6](int taken) mutable {
    if (taken < next) {
      return false;
    }
    next += std::clamp((steps + taken) / 2, 1, 20);
    return curvature_.examine(equations.metric).is_negative();
  };
  steps += run_gmres(side, (derivatives_->lifted.state != nullptr ? 1 : 1e-6) * equations.accuracy,
                     is_inexact() ? most_krylov_steps - steps : most_refinements, solution,
                     is_indefinite);
  return curvature_.examine(equations.metric);
}

void KktSolver::add_to_step(const KktEquations& equations, std::span<const double> solution,
                            KktStep& step) {
  const LiftedDerivatives& lifted = derivatives_->lifted;
  Vector rows(lifted.jacobian.rows());
  multiply(lifted.jacobian, space_->lift(solution), rows);
  Vector multipliers(rows.size());
  for (const Index j : equations.rows) {
    multipliers[j] = (rows[j] + equations.primal[j]) / terms_.dual_diagonal[j];
  }
  for (std::size_t k = 0; k < terms_.kept.size(); ++k) {
    multipliers[terms_.kept[k]] = solution[lifted.variables + k];
  }
  add_multiple(1, solution.first(lifted.variables), step.variables);
  add_multiple(1, rows, step.rows);
  add_multiple(1, multipliers, step.multipliers);
}

void KktSolver::add_correction(const KktEquations& equations, KktStep& step) {
  const Vector side = right_side(equations);
  Vector solution(side.size());
  if (is_inexact()) {
    const double enough = correction_accuracy * std::sqrt(dot_product(side, side));
    step.krylov_steps +=
        run_gmres(side, std::max(equations.accuracy, enough), most_correction_steps, solution);
  } else {
    condensed_.solve(side, solution);
  }
  add_to_step(equations, solution, step);
}

bool KktSolver::solve(const KktEquations& equations, KktStep& step) {
  derivatives_ = &equations.derivatives;
  space_.emplace(*derivatives_);
  regularization_.begin_step(derivatives_->lifted.variables);
  uses_full_space_ =
      uses_full_space_ || (may_use_full_space_ && is_inexact() &&
                           products_ > derivatives_->lifted.state->full_space_cost());
  if (uses_full_space_) {
    const Regularization before = regularization_;
    if (find_step(equations, step) && step.krylov_steps < most_refinements) {
      return true;
    }
    // The static pivots have lost too many digits.
    uses_full_space_ = may_use_full_space_ = false;
    regularization_ = before;
  }
  const bool is_found = find_step(equations, step);
  products_ = step.krylov_steps + linking_row_cost * terms_.linking;
  return is_found;
}

bool KktSolver::find_step(const KktEquations& equations, KktStep& step) {
  classify_rows(equations);
  if (uses_full_space_) {
    const FullSpace full(*derivatives_, equations.metric);
    condensed_.assemble(*derivatives_, terms_, &full);
  } else {
    condensed_.assemble(*derivatives_, terms_, nullptr);
  }
  const Vector side = right_side(equations);
  Vector solution(side.size());
  shift_.clear();
  gmres_.clear();
  curvature_.clear();
  step.krylov_steps = 0;
  while (factorize(equations)) {
    const KrylovCurvature::Finding curvature =
        iterate(equations, side, solution, step.krylov_steps);
    if (curvature.is_negative() || !std::isfinite(dot_product(solution, solution))) {
      regularization_.convexify(curvature);
    } else if (!is_inexact() ||
               !regularization_.shorten(std::span(solution).first(shift_.size()), equations.radius,
                                        equations.metric, equations.damping)) {
      step.variables.assign(shift_.size(), 0);
      step.rows.assign(derivatives_->lifted.jacobian.rows(), 0);
      step.multipliers = step.rows;
      add_to_step(equations, solution, step);
      return true;
    }
  }
  return false;
}

}  // namespace corbel::detail::newton
