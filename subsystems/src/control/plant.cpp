#include "control/plant.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <unsupported/Eigen/MatrixFunctions>

namespace corbel::subsystems::detail {
namespace {

MatrixXd checked_matrix(const TerminalControl::Matrix& rows, std::size_t height, std::size_t width,
                        const std::string& name) {
  MatrixXd matrix = MatrixXd::Zero(height, width);
  bool fits = rows.size() == height;
  for (std::size_t i = 0; fits && i < height; ++i) {
    fits = rows[i].size() == width;
    std::copy_n(rows[i].begin(), fits ? width : 0, matrix.row(i).begin());
  }
  if (!fits || !matrix.allFinite()) {
    throw InputError({}, "terminal control: " + name + " must hold " + std::to_string(height) +
                             " by " + std::to_string(width) + " finite numbers");
  }
  return matrix;
}

VectorXd checked_vector(const TerminalControl::Vector& values, std::size_t size,
                        const std::string& name) {
  return checked_matrix({values}, 1, size, name).transpose();
}

bool is_semidefinite(MatrixXd matrix) {
  matrix.diagonal().array() += 1e-9 * matrix.diagonal().array().abs() + 1e-300;
  return matrix.llt().info() == Eigen::Success;
}

MatrixXd exponential(const MatrixXd& matrix) { return matrix.exp(); }

}  // namespace

Plant::Plant(const TerminalControl& problem) : duration(problem.duration) {
  const std::size_t n = problem.b.size();
  b = checked_vector(problem.b, n, "b");
  A = checked_matrix(problem.A, n, n, "A");
  Q = problem.Q.empty() ? MatrixXd::Zero(n, n) : checked_matrix(problem.Q, n, n, "Q");
  Q = (Q + Q.transpose()).eval() / 2;
  if (!is_semidefinite(Q)) {
    throw InputError({}, "terminal control: Q must be positive semidefinite");
  }
  c = problem.c.empty() ? VectorXd::Zero(n) : checked_vector(problem.c, n, "c");
  H = checked_matrix(problem.H, problem.H.size(), n, "H");
  g = checked_vector(problem.g, problem.H.size(), "g");
  G = checked_matrix(problem.G, problem.G.size(), n, "G");
  gamma = checked_vector(problem.gamma, problem.G.size(), "gamma");
  lower = checked_vector(problem.lower, n, "lower");
  upper = checked_vector(problem.upper, n, "upper");
  if (n == 0 || !(duration > 0) || std::isinf(duration) || (lower.array() > upper.array()).any()) {
    throw InputError(
        {}, "terminal control needs a state, a finite duration above 0, and lower <= upper");
  }

  extended_ = MatrixXd::Zero(size() + 1, size() + 1);
  extended_.topRows(size()) << A, b;
  F = exponential(A * duration);
  if (!F.allFinite()) {
    throw InputError({}, "terminal control: exp(A duration) overflows");
  }

  // The fourth root of |A⁴| bounds the fastest frequency, and unlike |A| hardly feels the units.
  const MatrixXd square = A * A;
  const double turns = std::pow((square * square).norm(), 0.25) * duration;
  const auto steps = static_cast<Eigen::Index>(std::min(512 + 16 * turns, 1e5));
  const MatrixXd back = exponential(A * (duration / static_cast<double>(steps)));
  samples_.resize(size(), steps + 1);
  samples_.col(steps) = b;
  for (Eigen::Index k = steps; k > 0; --k) {
    samples_.col(k - 1) = back * samples_.col(k);
  }
}

VectorXd Plant::response(double t) const { return exponential(A * (duration - t)) * b; }

VectorXd Plant::response_after(double t) const {
  return exponential(extended_ * (duration - t)).topRightCorner(size(), 1);
}

MatrixXd Plant::responses(const Arcs& arcs) const {
  MatrixXd columns(size(), arcs.size());
  VectorXd from_start = response_after(0);
  for (std::size_t k = 0; k < arcs.size(); ++k) {
    const VectorXd from_end = response_after(arcs[k].end);
    columns.col(k) = from_start - from_end;
    from_start = from_end;
  }
  return columns;
}

VectorXd Plant::final_state(const Command& command) const {
  const MatrixXd columns = responses(command.arcs);
  VectorXd end = F * command.start;
  for (std::size_t k = 0; k < command.arcs.size(); ++k) {
    end += command.arcs[k].value * columns.col(k);
  }
  return end;
}

VectorXd Plant::costate(const Command& command) const {
  return Q * final_state(command) + c + H.transpose() * command.terminal_potentials;
}

std::vector<double> Plant::switching_times(const VectorXd& costate) const {
  const VectorXd values = samples_.transpose() * costate;
  const auto time_of = [&](Eigen::Index k) {
    return duration * static_cast<double>(k) / static_cast<double>(values.size() - 1);
  };
  std::vector<double> times;
  for (Eigen::Index before = 0, k = 1; k < values.size(); ++k) {
    if (values[k] == 0) {
      continue;
    }
    if (values[before] != 0 && (values[before] < 0) != (values[k] < 0)) {
      std::uintmax_t most_steps = 50;
      const auto bracket = boost::math::tools::toms748_solve(
          [&](double t) { return costate.dot(response(t)); }, time_of(before), time_of(k),
          values[before], values[k], boost::math::tools::eps_tolerance<double>(48), most_steps);
      if (std::min(bracket.first, duration - bracket.first) > shortest_arc * duration) {
        times.push_back(bracket.first);
      }
    }
    before = k;
  }
  return times;
}

/// ∫ λ(t) [x(t); u(t)]ᵀ dt for the adjoint λ, arc by arc, by Van Loan's block exponential.
MatrixXd Plant::sensitivity(const Command& command) const {
  const Eigen::Index m = size() + 1;
  const VectorXd last = costate(command);
  MatrixXd sum = MatrixXd::Zero(m, m);
  VectorXd state(m);
  state << command.start, 0;
  double begin = 0;
  for (const auto& [end, value] : command.arcs) {
    state[size()] = value;
    const VectorXd adjoint = exponential(A * (duration - end)).transpose() * last;
    const double scale = std::max(adjoint.norm() * state.norm(), 1e-300);
    MatrixXd block = MatrixXd::Zero(2 * m, 2 * m);
    block.topLeftCorner(m, m) = block.bottomRightCorner(m, m) = extended_.transpose();
    block.topRightCorner(size(), m) = adjoint * state.transpose() / scale;
    const MatrixXd flow = exponential(block * (end - begin));
    sum += scale * flow.topRightCorner(m, m);
    state = (flow.topLeftCorner(m, m).transpose() * state).eval();
    begin = end;
  }
  return sum.topRows(size());
}

}  // namespace corbel::subsystems::detail
