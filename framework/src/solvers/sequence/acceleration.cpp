#include "solvers/sequence/acceleration.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/parallel/loops.hpp"

namespace corbel::detail {
namespace {

using Vector = Eigen::VectorXd;

constexpr std::size_t large_problem = 2000;
/// Over a longer step, the curvature changes too much to be of use.
constexpr double longest_step = 0.5;

Eigen::Map<const Vector> view(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// B = D + Σ (y yᵀ − b bᵀ), with y and b scaled to suit.
class BfgsMatrix {
 public:
  BfgsMatrix(const Vector& diagonal, std::size_t updates)
      : diagonal_(diagonal), added_(diagonal.size(), updates), removed_(diagonal.size(), updates) {}

  /// Powell's damping keeps B positive definite where the Lagrangian is not convex.
  void update(const Vector& s, const Vector& change) {
    auto y = added_.col(count_) = change;
    auto b = removed_.col(count_) = diagonal_.cwiseProduct(s);
    add_excess(s, b);
    const double modelled = s.dot(b);
    const double least = 0.1 * modelled;
    if (const double seen = s.dot(y); seen < least) {
      y += (least - seen) / (modelled - seen) * (b - y);
    }
    if (modelled > 0) {
      y /= std::sqrt(s.dot(y));
      b /= std::sqrt(modelled);
      ++count_;
    }
  }

  /// sum += (B − D) v
  template <class Sum>
  void add_excess(const Vector& v, Sum& sum) const {
    for (Eigen::Index k = 0; k < count_; ++k) {
      sum += added_.col(k).dot(v) * added_.col(k) - removed_.col(k).dot(v) * removed_.col(k);
    }
  }

 private:
  const Vector& diagonal_;
  Eigen::MatrixXd added_;
  Eigen::MatrixXd removed_;
  Eigen::Index count_ = 0;
};

/// The change of the step δ = −P (B − D)(t + δ), where P is the subproblem's response to a force.
/// Conjugate gradients on P⁻¹ + B − D, preconditioned by P, never need P⁻¹ itself.
/// The first residual is −(B − D) t.
Step correction(const BfgsMatrix& matrix, InteriorPointSolver& dual, Vector residual,
                double negligible) {
  const auto solve_kkt = [&](const Vector& force, Step& response) {
    dual.solve_kkt({force.data(), static_cast<std::size_t>(force.size())}, response);
  };
  Step response;
  Vector force = residual;
  solve_kkt(residual, response);
  Vector direction = view(response.t);
  Vector total_force = Vector::Zero(force.size());
  Vector product;
  double energy = residual.dot(direction);
  const double enough = std::max(1e-4 * energy, negligible);
  int steps = 0;
  for (; steps < 10 && energy > enough; ++steps) {
    product = force;
    matrix.add_excess(direction, product);
    const double curvature = direction.dot(product);
    if (!(curvature > 0)) {
      break;
    }
    total_force += energy / curvature * force;
    residual -= energy / curvature * product;
    solve_kkt(residual, response);
    const double next = residual.dot(view(response.t));
    direction = view(response.t) + next / energy * direction;
    force = residual + next / energy * force;
    energy = next;
  }
  if (steps == 0) {
    return {};
  }
  // The residual that is left acts across the active constraints, and so moves their multipliers.
  solve_kkt(total_force + residual, response);
  return response;
}

/// How much of the change keeps the step within its limits, and the idle rows nearly satisfied.
double usable_part(const Subproblem& problem, const Step& step, const Step& change) {
  const double length = std::max(largest_of(step.t), 1e-5);
  double part = std::min(1.0, std::min(0.5, 10 * length) / largest_of(change.t));
  const double slack = 0.05 * length;
  const auto allow = [&](double room, double need) {
    if (need * part > room + slack) {
      part = (std::max(room, 0.0) + slack) / need;
    }
  };
  for (Index i = 0; i < problem.variables(); ++i) {
    allow(problem.upper[i] - step.t[i], change.t[i]);
    allow(step.t[i] - problem.lower[i], -change.t[i]);
  }
  for (Index j = 0; j < problem.rows(); ++j) {
    double rise = 0;
    for (Index k = problem.pattern.begin(j); k < problem.pattern.end(j); ++k) {
      const Index i = problem.pattern.columns[k];
      rise += (problem.terms.slopes[k] +
               problem.terms.curvatures[k] * ConlinTerm(step.t[i], problem.beta[i]).slope) *
              change.t[i];
    }
    if (rise * part > slack) {
      allow(-problem.row_at(j, step.t), rise);
    }
  }
  return std::min(part, 1.0);
}

bool apply(const Subproblem& problem, const Step& change, Step& step) {
  if (change.t.empty() || !view(change.t).allFinite() || !view(change.multipliers).allFinite()) {
    return false;
  }
  const double part = usable_part(problem, step, change);
  for (Index i = 0; i < problem.variables(); ++i) {
    const bool on_bound = step.t[i] == problem.lower[i] || step.t[i] == problem.upper[i];
    step.t[i] = std::clamp(step.t[i] + (on_bound ? 0 : part * change.t[i]), problem.lower[i],
                           problem.upper[i]);
  }
  for (Index j = 0; j < problem.rows(); ++j) {
    double& u = step.multipliers[j];
    const double changed = u + part * change.multipliers[j];
    u = problem.kinds[j] == RowKind::equality ? changed : (u > 0 ? std::max(changed, 0.0) : 0);
  }
  return true;
}

}  // namespace

bool Acceleration::is_on(std::size_t variables) const {
  return variables < large_problem || slow_iterations_ > 3;
}

bool Acceleration::learns_from(const Step& step) const {
  return is_on(step.t.size()) && !step.relaxed && largest_of(step.t) < longest_step;
}

void Acceleration::depart(std::span<const double> x, std::span<const double> lagrangian) {
  open_.move.assign(x.begin(), x.end());
  open_.change.assign(lagrangian.begin(), lagrangian.end());
}

void Acceleration::arrive(std::span<const double> x, std::span<const double> lagrangian,
                          double residual) {
  slow_iterations_ += static_cast<int>(residual < 0.1 && residual > 0.5 * residual_);
  stagnant_ = stagnant_ || (residual < 1e-3 && residual > 0.2 * residual_);
  residual_ = residual;
  if (open_.move.empty()) {
    forget();
    return;
  }
  for_each_index(x.size(), [&](Index i) {
    open_.move[i] = x[i] - open_.move[i];
    open_.change[i] = lagrangian[i] - open_.change[i];
  });
  if (secants_.size() == (x.size() < large_problem ? 8 : 3)) {
    secants_.erase(secants_.begin());
  }
  secants_.push_back(std::exchange(open_, {}));
}

void Acceleration::forget() {
  secants_.clear();
  open_ = {};
}

bool Acceleration::correct(const Linearization& linearization, InteriorPointSolver& dual,
                           Step& step) {
  if (secants_.empty() || !learns_from(step)) {
    return false;
  }
  const Subproblem& problem = linearization.subproblem();
  const auto sizes = view(linearization.sizes()).array();
  const Vector diagonal = 2 * view(problem.lagrangian(step.multipliers).curvatures);
  BfgsMatrix matrix(diagonal, secants_.size());
  Vector s;
  Vector y;
  for (const auto& [move, change] : secants_) {
    s = (sizes > 0).select(view(move).array() / sizes, 0);
    y = view(change).array() * sizes / linearization.objective_scale();
    matrix.update(s, y);
  }
  const Vector back = -view(step.t);
  Vector residual = Vector::Zero(back.size());
  matrix.add_excess(back, residual);
  const auto own_force = diagonal.cwiseProduct(back);
  if (residual.lpNorm<1>() < 0.05 * own_force.lpNorm<1>()) {
    return false;
  }

  dual.factor_kkt(problem, step);
  const Step change = correction(matrix, dual, std::move(residual), 1e-6 * back.dot(own_force));
  return apply(problem, change, step);
}

bool Acceleration::polish(const Subproblem& problem, InteriorPointSolver& dual, Step& step) const {
  if (!stagnant_ || step.relaxed) {
    return false;
  }
  auto [force, curvatures] = problem.lagrangian(step.multipliers);
  for (Index i = 0; i < problem.variables(); ++i) {
    force[i] = -(force[i] + curvatures[i] * ConlinTerm(step.t[i], problem.beta[i]).slope);
  }
  Step change;
  dual.factor_kkt(problem, step);
  dual.solve_kkt(force, change);
  return apply(problem, change, step);
}

}  // namespace corbel::detail
