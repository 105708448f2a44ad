#include "sequence/acceleration.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "problem/knob.hpp"

namespace corbel::detail {
namespace {

using Vector = Eigen::VectorXd;

Eigen::Map<const Vector> view(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// B = D + Σ (y yᵀ − b bᵀ), with y and b scaled to suit.
class BfgsMatrix {
 public:
  explicit BfgsMatrix(Vector diagonal) : diagonal_(std::move(diagonal)) {}

  /// Powell's damping keeps B positive definite where the Lagrangian is not convex.
  void update(const Vector& s, Vector y) {
    const Vector b = diagonal_.cwiseProduct(s) + excess(s);
    const double modelled = s.dot(b);
    const double least = KNOB(damp, 0.1) * modelled;
    if (const double seen = s.dot(y); seen < least) {
      y += (least - seen) / (modelled - seen) * (b - y);
    }
    if (modelled > 0) {
      added_.emplace_back(y / std::sqrt(s.dot(y)));
      removed_.emplace_back(b / std::sqrt(modelled));
    }
  }

  /// (B − D) v
  [[nodiscard]] Vector excess(const Vector& v) const {
    Vector product = Vector::Zero(v.size());
    for (std::size_t k = 0; k < added_.size(); ++k) {
      product += added_[k].dot(v) * added_[k] - removed_[k].dot(v) * removed_[k];
    }
    return product;
  }

 private:
  Vector diagonal_;
  std::vector<Vector> added_;
  std::vector<Vector> removed_;
};

/// The change of the step δ = −P (B − D)(t + δ), where P is the subproblem's response to a force.
/// Conjugate gradients on P⁻¹ + B − D, preconditioned by P, never need P⁻¹ itself.
Step correction(const BfgsMatrix& matrix, DualMethod& dual, const Vector& t, double negligible) {
  const auto respond = [&](const Vector& force, Step& response) {
    dual.respond({force.data(), static_cast<std::size_t>(force.size())}, response);
  };
  Step response;
  Vector residual = -matrix.excess(t);
  Vector force = residual;
  respond(residual, response);
  Vector direction = view(response.t);
  Vector total_force = Vector::Zero(t.size());
  double energy = residual.dot(direction);
  const double enough = std::max(1e-4 * energy, negligible);
  int steps = 0;
  for (; steps < KNOB(cg, 10) && energy > enough; ++steps) {
    const Vector product = force + matrix.excess(direction);
    const double curvature = direction.dot(product);
    if (!(curvature > 0)) {
      break;
    }
    total_force += energy / curvature * force;
    residual -= energy / curvature * product;
    respond(residual, response);
    const double next = residual.dot(view(response.t));
    direction = view(response.t) + next / energy * direction;
    force = residual + next / energy * force;
    energy = next;
  }
  if (steps == 0) {
    return {};
  }
  // The residual that is left acts across the active constraints, and so moves their multipliers.
  respond(total_force + residual, response);
  return response;
}

/// How much of the change keeps the step within its limits, and the idle rows nearly satisfied.
double usable_part(const Subproblem& problem, const Step& step, const Step& change) {
  const double length = length_of(step.t);
  double part =
      std::min(1.0, std::min(KNOB(amax, 0.5), KNOB(arel, 10) * length) / length_of(change.t));
  const double slack = KNOB(aslack, 0.05) * length;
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
               problem.terms.curvatures[k] * Bow(step.t[i], problem.beta[i]).slope) *
              change.t[i];
    }
    if (rise * part > slack) {
      allow(-problem.row_at(j, step.t), rise);
    }
  }
  return std::min(part, 1.0);
}

}  // namespace

void Acceleration::remember(std::vector<double> move, std::vector<double> change) {
  const std::size_t most = move.size() > 100'000 ? 3 : KNOB(mem, 8);
  if (secants_.size() == most) {
    secants_.pop_front();
  }
  secants_.push_back({std::move(move), std::move(change)});
}

bool Acceleration::correct(const Linearization& linearization, DualMethod& dual, Step& step) {
  if (secants_.empty()) {
    return false;
  }
  const Subproblem& problem = linearization.subproblem();
  const auto sizes = view(linearization.sizes()).array();
  const Vector diagonal = 2 * view(problem.lagrangian(step.multipliers).curvatures);
  BfgsMatrix matrix(diagonal);
  for (const auto& [move, change] : secants_) {
    matrix.update((sizes > 0).select(view(move).array() / sizes, 0),
                  view(change).array() * sizes / linearization.objective_scale());
  }
  const Vector t = view(step.t);
  const Vector own_force = diagonal.cwiseProduct(t);
  if (matrix.excess(t).lpNorm<1>() < KNOB(askip, 0.05) * own_force.lpNorm<1>()) {
    return false;
  }

  dual.hold(problem, step);
  const Step change = correction(matrix, dual, t, 1e-6 * t.dot(own_force));
  if (change.t.empty() || !view(change.t).allFinite() || !view(change.multipliers).allFinite()) {
    return false;
  }
  const double part = usable_part(problem, step, change);
  if (KNOB(trace, 0) > 0)
    fprintf(stderr, "  accel |t| %.1e |d| %.1e part %.2f\n", length_of(step.t), length_of(change.t),
            part);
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

}  // namespace corbel::detail
