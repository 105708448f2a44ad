#include "subproblem/dual/dual_method.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "numerics/parallel/chunks.hpp"
#include "subproblem/lanes.hpp"
#include "subproblem/slope_search.hpp"

namespace corbel::detail {
namespace {

constexpr Index tile_size = 512;
constexpr std::size_t tiles_a_task = 16;
constexpr int most_newton_steps = 60;

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The dual function's derivatives, with the elastic variables at their own minimizers.
struct DualPoint {
  VectorXd gradient;
  /// Minus the Hessian.
  MatrixXd curvature;

  DualPoint(const Subproblem& problem, const VectorXd& u, std::span<const double> sums)
      : gradient(u.size()), curvature(u.size(), u.size()) {
    const double cost = problem.elastic_cost;
    for (Index j = 0, k = problem.rows(); j < problem.rows(); ++j) {
      for (Index other = 0; other <= j; ++other, ++k) {
        curvature(j, other) = curvature(other, j) = sums[k];
      }
      const double elastic = std::max(std::abs(u[j]) - cost, 0.0) / (2 * cost);
      gradient[j] = problem.constants[j] + sums[j] - std::copysign(elastic, u[j]);
      curvature(j, j) += elastic > 0 ? 1 / (2 * cost) : 0;
    }
  }
};

bool is_inequality(const Subproblem& problem, Index row) {
  return problem.kinds[row] == RowKind::inequality;
}

/// The larger of the worst violation and the duality gap.
double error_of(const Subproblem& problem, const VectorXd& u, const VectorXd& gradient) {
  double error = u.cwiseProduct(gradient).lpNorm<1>() / (1 + 0.01 * u.lpNorm<1>());
  for (Index j = 0; j < problem.rows(); ++j) {
    error = std::max(error, is_inequality(problem, j) ? gradient[j] : std::abs(gradient[j]));
  }
  return error;
}

/// Newton's direction over the active multipliers. The Hessian is singular where too few variables
/// are free, so it is damped in proportion to the gradient, after Levenberg and Marquardt.
VectorXd newton_direction(const Subproblem& problem, const VectorXd& u, const DualPoint& point) {
  MatrixXd matrix = point.curvature;
  VectorXd pull = point.gradient;
  matrix.diagonal().array() +=
      1e-12 * matrix.diagonal().array() + 1e-30 + 0.01 * pull.array().abs() / (1 + u.array().abs());
  const auto hold_those_leaving = [&](const VectorXd& move) {
    bool held = false;
    for (Index j = 0; j < problem.rows(); ++j) {
      if (is_inequality(problem, j) && u[j] == 0 && move[j] < 0) {
        matrix.row(j).setZero();
        matrix.col(j).setZero();
        matrix(j, j) = 1;
        pull[j] = 0;
        held = true;
      }
    }
    return held;
  };
  VectorXd direction = pull;
  hold_those_leaving(direction);
  do {
    direction = matrix.ldlt().solve(pull);
  } while (hold_those_leaving(direction));
  return direction;
}

/// With no multipliers most variables lie on a bound, where the dual function has no curvature. So
/// the rows start with equal shares of what would balance the objective's slopes, by least squares.
VectorXd first_multipliers(const Subproblem& problem) {
  VectorXd u(problem.rows());
  for (Index j = 0; j < problem.rows(); ++j) {
    double against = 0;
    double square = 0;
    for (Index k = problem.pattern.begin(j); k < problem.pattern.end(j); ++k) {
      against -= problem.terms.slopes[k] * problem.objective.slopes[problem.pattern.columns[k]];
      square += problem.terms.slopes[k] * problem.terms.slopes[k];
    }
    u[j] = against > 0 ? std::min(against / square / problem.rows(), problem.elastic_cost) : 0;
  }
  return u;
}

}  // namespace

void DualMethod::Sums::operator+=(const Sums& other) {
  std::transform(values.begin(), values.end(), other.values.begin(), values.begin(), std::plus());
}

void DualMethod::cut_into_stretches(const Subproblem& problem) {
  const std::size_t tiles = (problem.variables() + tile_size - 1) / tile_size;
  if (tiles_.size() == tiles && pattern_ == problem.pattern) {
    return;
  }
  pattern_ = problem.pattern;
  tiles_.assign(tiles, {});
  for (Index row = 0; row < pattern_.rows(); ++row) {
    for (Index k = pattern_.begin(row); k < pattern_.end(row);) {
      const Index column = pattern_.columns[k];
      const Index room = std::min(tile_size - column % tile_size, pattern_.end(row) - k);
      Index length = 1;
      while (length < room && pattern_.columns[k + length] == column + length) {
        ++length;
      }
      tiles_[column / tile_size].push_back({row, k, column, length});
      k += length;
    }
  }
}

CORBEL_KERNEL void DualMethod::evaluate_tile(const Subproblem& problem,
                                             std::span<const double> multipliers, Index tile,
                                             std::span<double> t, Sums& sums) const {
  using Tile = std::array<double, tile_size>;
  const Index first = tile * tile_size;
  const Index count = std::min(tile_size, problem.variables() - first);
  const double* slopes = problem.terms.slopes.data();
  const double* curvatures = problem.terms.curvatures.data();
  Tile a;
  Tile c;
  std::copy_n(&problem.objective.slopes[first], count, a.begin());
  std::copy_n(&problem.objective.curvatures[first], count, c.begin());
  for (const Stretch& run : tiles_[tile]) {
    if (const double u = multipliers[run.row]; u != 0) {
      each(run.length, [&, at = run.column - first](Index k) {
        a[at + k] += u * slopes[run.entry + k];
        c[at + k] += u * curvatures[run.entry + k];
      });
    }
  }

  Tile psi;
  Tile psi_slope;
  Tile compliance;
  each(count, [&](Index k) {
    const Index i = first + k;
    const double x = minimizer(a[k], c[k], problem.beta[i], problem.lower[i], problem.upper[i]);
    const ConlinTerm term(x, problem.beta[i]);
    const bool is_free = smaller(x - problem.lower[i], problem.upper[i] - x) > 0;
    t[i] = x;
    psi[k] = term.value;
    psi_slope[k] = term.slope;
    compliance[k] = (is_free ? 1.0 : 0.0) / (c[k] * term.curvature);
  });

  std::array<Tile, most_rows> jacobian;
  for (Index row = 0; row < problem.rows(); ++row) {
    std::fill_n(jacobian[row].begin(), count, 0.0);
  }
  for (const Stretch& run : tiles_[tile]) {
    Tile& row = jacobian[run.row];
    sums.values[run.row] += sum_of(run.length, [&, at = run.column - first](Index k) {
      row[at + k] = slopes[run.entry + k] + curvatures[run.entry + k] * psi_slope[at + k];
      return slopes[run.entry + k] * t[run.column + k] + curvatures[run.entry + k] * psi[at + k];
    });
  }
  for (Index row = 0, place = problem.rows(); row < problem.rows(); ++row) {
    for (Index other = 0; other <= row; ++other, ++place) {
      sums.values[place] += sum_of(
          count, [&](Index k) { return jacobian[row][k] * compliance[k] * jacobian[other][k]; });
    }
  }
}

DualMethod::Sums DualMethod::evaluate(const Subproblem& problem,
                                      std::span<const double> multipliers,
                                      std::span<double> t) const {
  const std::size_t rows = problem.rows();
  return sum_over_chunks<Sums>(
      tiles_.size(), tiles_a_task, [&](std::size_t begin, std::size_t end) {
        Sums sums{std::vector<double>(rows + rows * (rows + 1) / 2)};
        for (std::size_t tile = begin; tile < end; ++tile) {
          evaluate_tile(problem, multipliers, static_cast<Index>(tile), t, sums);
        }
        return sums;
      });
}

void DualMethod::solve(const Subproblem& problem, double accuracy, Step& step) {
  cut_into_stretches(problem);
  const auto at = [&](const VectorXd& u) {
    return DualPoint(problem, u, evaluate(problem, {u.data(), u.data() + u.size()}, step.t).values);
  };
  Eigen::Map<VectorXd> multipliers(step.multipliers.data(), problem.rows());
  VectorXd u = multipliers.isZero(0) ? first_multipliers(problem) : multipliers;
  DualPoint point = at(u);
  for (step.effort = 0; step.effort < most_newton_steps; ++step.effort) {
    if (error_of(problem, u, point.gradient) <= accuracy) {
      break;
    }
    const VectorXd origin = u;
    const VectorXd direction = newton_direction(problem, u, point);
    double longest = 1;
    for (Index j = 0; j < problem.rows(); ++j) {
      if (is_inequality(problem, j) && direction[j] < 0) {
        longest = std::min(longest, -origin[j] / direction[j] * (1 + 1e-12));
      }
    }
    search_by_slope(-point.gradient.dot(direction), longest, [&](double length) {
      for (Index j = 0; j < problem.rows(); ++j) {
        u[j] = origin[j] + length * direction[j];
        u[j] = is_inequality(problem, j) ? std::max(u[j], 0.0) : u[j];
      }
      point = at(u);
      return -point.gradient.dot(direction);
    });
    if (u == origin) {
      break;
    }
  }
  multipliers = u;
  step.converged = error_of(problem, u, point.gradient) <= std::max(accuracy, rounding_level);
  step.relaxed = u.size() > 0 && u.lpNorm<Eigen::Infinity>() > 0.99 * problem.elastic_cost;
  step.solver = dual_name;
}

}  // namespace corbel::detail
