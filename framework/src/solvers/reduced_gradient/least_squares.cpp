#include "solvers/reduced_gradient/least_squares.hpp"

#include <Eigen/SparseCholesky>

namespace corbel::detail::reduced {
namespace {

/// For multipliers w the best step is p = clip(reach · Cᵀw). The dual function is concave and
/// piecewise quadratic with gradient change − C p − μw, and Newton's method maximizes it.
class DampedLeastSquares {
 public:
  DampedLeastSquares(const Columns& matrix, View change, const Box& limits, View reach)
      : matrix_(matrix),
        change_(change),
        limits_(limits),
        reach_(reach),
        multipliers_(matrix.rows()),
        system_(matrix.columns() + matrix.rows(), matrix.columns() + matrix.rows()) {
    // [1/reach Cᵀ; C −μ] is quasi-definite, so any order of pivots will do.
    for (Index i = 0; i < system_.cols(); ++i) {
      system_.startVec(i);
      system_.insertBack(i, i) = 1;
      if (i < matrix.columns()) {
        for (const Columns::Entry& entry : matrix[i]) {
          system_.insertBack(matrix.columns() + entry.row, i) = 0;
        }
      }
    }
    system_.finalize();
    factors_.analyzePattern(system_);
  }

  /// Starts from the multipliers of the previous call.
  Vector solve(double damping) {
    constexpr int most_steps = 15;
    Vector pull = pull_of(multipliers_);
    for (int count = 0; count < most_steps; ++count) {
      Vector gradient = residual(clipped(pull));
      add(gradient, -damping, multipliers_);
      if (max_norm(gradient) <= 1e-3 * damping * max_norm(multipliers_)) {
        break;
      }
      const Vector direction = newton_direction(pull, gradient, damping);
      const Vector pull_change = pull_of(direction);
      const double step = best_step(pull, pull_change, dot(gradient, direction),
                                    damping * dot(direction, direction));
      if (!(step > 0)) {
        break;
      }
      add(multipliers_, step, direction);
      add(pull, step, pull_change);
    }
    return clipped(pull);
  }

  [[nodiscard]] Vector residual(View step) const {
    Vector result(change_.begin(), change_.end());
    for (Index i = 0; i < matrix_.columns(); ++i) {
      matrix_.add_to(result, i, -step[i]);
    }
    return result;
  }

  Vector multipliers_for(View gradient) {
    constexpr double damping = 1e-9;
    const Vector no_pull(matrix_.columns());
    Vector sides(matrix_.rows());
    for (Index i = 0; i < matrix_.columns(); ++i) {
      if (limits_.lower[i] < limits_.upper[i]) {
        matrix_.add_to(sides, i, -reach_[i] * gradient[i]);
      }
    }
    return newton_direction(no_pull, sides, damping);
  }

 private:
  [[nodiscard]] Vector pull_of(View multipliers) const {
    Vector pull(matrix_.columns());
    for (Index i = 0; i < matrix_.columns(); ++i) {
      pull[i] = reach_[i] * matrix_.dot(i, multipliers);
    }
    return pull;
  }

  [[nodiscard]] double clipped(Index i, double pull) const {
    return std::clamp(pull, limits_.lower[i], limits_.upper[i]);
  }

  [[nodiscard]] Vector clipped(Vector pull) const {
    for (Index i = 0; i < matrix_.columns(); ++i) {
      pull[i] = clipped(i, pull[i]);
    }
    return pull;
  }

  Vector newton_direction(View pull, View gradient, double damping) {
    double* value = system_.valuePtr();
    for (Index i = 0; i < matrix_.columns(); ++i) {
      const bool is_free = limits_.lower[i] < limits_.upper[i] && clipped(i, pull[i]) == pull[i];
      *value++ = 1 / reach_[i];
      for (const Columns::Entry& entry : matrix_[i]) {
        *value++ = is_free ? entry.value : 0;
      }
    }
    std::fill_n(value, matrix_.rows(), -damping);
    factors_.factorize(system_);
    if (factors_.info() != Eigen::Success) {
      return Vector(matrix_.rows());
    }
    Eigen::VectorXd sides = Eigen::VectorXd::Zero(system_.rows());
    std::copy(gradient.begin(), gradient.end(), sides.data() + matrix_.columns());
    const Eigen::VectorXd solution = factors_.solve(-sides);
    return {solution.data() + matrix_.columns(), solution.data() + solution.size()};
  }

  /// A step up to 1 at which the dual still rises, near to where it stops rising.
  [[nodiscard]] double best_step(View pull, View pull_change, double slope, double bend) const {
    const auto rises_at = [&](double step) {
      double loss = step * bend;
      for (Index i = 0; i < matrix_.columns(); ++i) {
        const double move = clipped(i, pull[i] + step * pull_change[i]) - clipped(i, pull[i]);
        loss += move * pull_change[i] / reach_[i];
      }
      return loss <= (1 + 1e-3) * slope;
    };
    double near = 0;
    double far = 1;
    if (rises_at(far)) {
      return far;
    }
    for (int count = 0; count < 50 && far - near > 1e-3 * far; ++count) {
      const double middle = (near + far) / 2;
      (rises_at(middle) ? near : far) = middle;
    }
    return near;
  }

  const Columns& matrix_;
  View change_;
  const Box& limits_;
  View reach_;
  Vector multipliers_;
  Eigen::SparseMatrix<double> system_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
};

}  // namespace

Vector least_squares_multipliers(const Columns& matrix, View gradient, const Box& limits,
                                 View reach) {
  return DampedLeastSquares(matrix, {}, limits, reach).multipliers_for(gradient);
}

Vector least_squares_step(const Columns& matrix, View change, const Box& limits, View reach,
                          double radius) {
  DampedLeastSquares problem(matrix, change, limits, reach);
  Vector step(matrix.columns());
  double misfit = norm(change);
  const double enough = 1e-5 * misfit;
  double damping = std::max(1.0, misfit / radius);
  for (int count = 0; count < 30 && damping > 1e-11 && misfit > enough; ++count, damping /= 10) {
    Vector onward = problem.solve(damping);
    const double new_misfit = norm(problem.residual(onward));
    if (!(new_misfit < misfit)) {
      continue;
    }
    misfit = new_misfit;
    add(onward, -1, step);
    double fraction = 1;
    for (Index i = 0; i < matrix.columns(); ++i) {
      if (std::abs(step[i] + fraction * onward[i]) > radius * reach[i]) {
        fraction = (std::copysign(radius * reach[i], onward[i]) - step[i]) / onward[i];
      }
    }
    add(step, fraction, onward);
    if (fraction < 1) {
      break;
    }
  }
  return step;
}

}  // namespace corbel::detail::reduced
