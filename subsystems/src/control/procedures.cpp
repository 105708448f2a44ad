#include "control/procedures.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <utility>

#include "corbel/quadratic.hpp"

namespace corbel::subsystems::detail {
namespace {

void add_block(std::vector<QuadraticProgram::Entry>& entries, std::size_t row, std::size_t column,
               const MatrixXd& block) {
  for (Eigen::Index i = 0; i < block.rows(); ++i) {
    for (Eigen::Index j = 0; j < block.cols(); ++j) {
      entries.push_back({row + i, column + j, block(i, j)});
    }
  }
}

void append(std::vector<double>& list, const VectorXd& values) {
  list.insert(list.end(), values.begin(), values.end());
}

/// ∇ by z of the Lagrangian.
VectorXd initial_estimates(const Plant& plant, const Command& command, const VectorXd& costate) {
  return plant.F.transpose() * costate + plant.G.transpose() * command.initial_potentials;
}

/// One Newton step. Returns how far the switching times moved.
double newton_step(const Plant& plant, const std::vector<Eigen::Index>& free, Command& command) {
  const auto moving = static_cast<Eigen::Index>(free.size());
  const auto switches = static_cast<Eigen::Index>(command.arcs.size()) - 1;
  const Eigen::Index size = moving + switches;
  const Eigen::Index rows = plant.g.size() + plant.gamma.size();
  const VectorXd costate = plant.costate(command);

  MatrixXd system = MatrixXd::Zero(size + rows, size + rows);
  MatrixXd end_by_unknown(plant.size(), size);
  MatrixXd start_by_unknown = MatrixXd::Zero(plant.size(), size);
  for (Eigen::Index k = 0; k < moving; ++k) {
    end_by_unknown.col(k) = plant.F.col(free[k]);
    start_by_unknown(free[k], k) = 1;
  }
  for (Eigen::Index k = 0; k < switches; ++k) {
    const double jump = command.arcs[k].value - command.arcs[k + 1].value;
    end_by_unknown.col(moving + k) = jump * plant.response(command.arcs[k].end);
    system(moving + k, moving + k) = -costate.dot(plant.A * end_by_unknown.col(moving + k));
  }
  MatrixXd jacobian(rows, size);
  jacobian.topRows(plant.g.size()) = plant.H * end_by_unknown;
  jacobian.bottomRows(plant.gamma.size()) = plant.G * start_by_unknown;
  system.topLeftCorner(size, size) += end_by_unknown.transpose() * plant.Q * end_by_unknown;
  system.bottomLeftCorner(rows, size) = jacobian;
  system.topRightCorner(size, rows) = jacobian.transpose();

  VectorXd residual(size + rows);
  residual << end_by_unknown.transpose() * costate +
                  start_by_unknown.transpose() * plant.G.transpose() * command.initial_potentials,
      plant.H * plant.final_state(command) - plant.g, plant.G * command.start - plant.gamma;
  const VectorXd step =
      system.size() > 0 ? VectorXd(-system.fullPivLu().solve(residual)) : residual;

  command.start += start_by_unknown * step.head(size);
  for (Eigen::Index k = 0; k < switches; ++k) {
    command.arcs[k].end += step[moving + k];
  }
  command.terminal_potentials += step.segment(size, plant.g.size());
  command.initial_potentials += step.tail(plant.gamma.size());
  return step.segment(moving, switches).norm();
}

bool is_within_bounds(const Plant& plant, const Command& command) {
  double begin = 0;
  return (command.start.array() >= plant.lower.array()).all() &&
         (command.start.array() <= plant.upper.array()).all() &&
         std::all_of(command.arcs.begin(), command.arcs.end(),
                     [&](const auto& arc) { return arc.end > std::exchange(begin, arc.end); });
}

bool meets(const MatrixXd& matrix, const VectorXd& x, const VectorXd& sizes, const VectorXd& side) {
  return ((matrix * x - side).array().abs() <= 1e-11 * (matrix.cwiseAbs() * sizes).array()).all();
}

}  // namespace

Estimates estimate(const Plant& plant, const Command& command) {
  const VectorXd end = plant.final_state(command);
  const VectorXd costate = plant.costate(command);
  Estimates found;
  for (const double time : plant.switching_times(costate)) {
    found.quasi_control.push_back({time});
  }
  found.quasi_control.push_back({plant.duration});

  // ∫ Δ (u - ũ) dt, where ∫ Δ u dt is what the control adds to costate · x(T).
  const MatrixXd responses = plant.responses(found.quasi_control);
  const VectorXd integrals = responses.transpose() * costate;
  for (std::size_t k = 0; k < found.quasi_control.size(); ++k) {
    found.quasi_control[k].value = integrals[k] > 0 ? -1 : 1;
  }
  found.suboptimality = costate.dot(end - plant.F * command.start) + integrals.cwiseAbs().sum();

  const VectorXd estimates = initial_estimates(plant, command, costate);
  for (Eigen::Index j = 0; j < plant.size(); ++j) {
    const double bound = estimates[j] > 0 ? plant.lower[j] : plant.upper[j];
    found.suboptimality += estimates[j] * (command.start[j] - bound);
  }
  found.suboptimality = std::max(found.suboptimality, 0.0);

  const VectorXd reach =
      plant.F.cwiseAbs() * plant.lower.cwiseAbs().cwiseMax(plant.upper.cwiseAbs()) +
      responses.cwiseAbs().rowwise().sum();
  found.scale =
      reach.dot(plant.Q.cwiseAbs() * (end.cwiseAbs() + 1e-3 * reach) + plant.c.cwiseAbs() +
                (plant.H.transpose() * command.terminal_potentials).cwiseAbs());
  return found;
}

/// The variables are x(T), z and the arcs' values, which keeps the Hessian as small as Q.
std::optional<Command> change_control(const Plant& plant, const Command& command) {
  const auto n = static_cast<std::size_t>(plant.size());
  QuadraticProgram program;
  add_block(program.hessian, 0, 0, plant.Q.triangularView<Eigen::Lower>());
  append(program.cost, plant.c);
  program.cost.resize(2 * n + command.arcs.size());
  program.lower.assign(n, -std::numeric_limits<double>::infinity());
  program.upper.assign(n, std::numeric_limits<double>::infinity());
  append(program.lower, plant.lower);
  append(program.upper, plant.upper);
  program.lower.resize(program.cost.size(), -1);
  program.upper.resize(program.cost.size(), 1);

  add_block(program.matrix, 0, 0, -MatrixXd::Identity(plant.size(), plant.size()));
  add_block(program.matrix, 0, n, plant.F);
  add_block(program.matrix, 0, 2 * n, plant.responses(command.arcs));
  add_block(program.matrix, n, 0, plant.H);
  add_block(program.matrix, n + plant.g.size(), n, plant.G);
  program.row_lower.resize(n);
  append(program.row_lower, plant.g);
  append(program.row_lower, plant.gamma);
  program.row_upper = program.row_lower;

  QuadraticOptions warm;
  append(warm.start, plant.final_state(command));
  append(warm.start, command.start);
  for (const OptimalControl::Arc& arc : command.arcs) {
    warm.start.push_back(arc.value);
  }
  const QuadraticResult result = corbel::solve(program, warm);
  if (result.status != Status::optimal) {
    return {};
  }
  const double* potentials = result.multipliers.data() + n;
  Command best{VectorXd::Map(result.x.data() + n, plant.size()), command.arcs,
               VectorXd::Map(potentials, plant.g.size()),
               VectorXd::Map(potentials + plant.g.size(), plant.gamma.size())};
  for (std::size_t k = 0; k < best.arcs.size(); ++k) {
    best.arcs[k].value = result.x[2 * n + k];
  }
  return best;
}

bool subdivide(Arcs& arcs, const Arcs& quasi_control) {
  const std::size_t before = arcs.size();
  const double shortest = shortest_arc * arcs.back().end;
  for (const OptimalControl::Arc& cut : quasi_control) {
    const auto arc = std::find_if(arcs.begin(), arcs.end(), [&](const auto& candidate) {
      return candidate.end > cut.end - shortest;
    });
    if (arc->end > cut.end + shortest) {
      arcs.insert(arc, {cut.end, arc->value});
    }
  }
  return arcs.size() > before;
}

std::optional<Command> final_procedure(const Plant& plant, Command command) {
  std::vector<Eigen::Index> free;
  for (Eigen::Index j = 0; j < plant.size(); ++j) {
    if (plant.lower[j] < command.start[j] && command.start[j] < plant.upper[j]) {
      free.push_back(j);
    }
  }
  double moved = plant.duration;
  for (int step = 0; step < 12 && moved > 1e-12 * plant.duration; ++step) {
    moved = newton_step(plant, free, command);
    if (!is_within_bounds(plant, command)) {
      return {};
    }
  }
  const VectorXd reach = plant.F.cwiseAbs() * command.start.cwiseAbs() +
                         plant.responses(command.arcs).cwiseAbs().rowwise().sum();
  const bool is_admissible = meets(plant.H, plant.final_state(command), reach, plant.g) &&
                             meets(plant.G, command.start, command.start.cwiseAbs(), plant.gamma);
  return is_admissible ? std::optional(command) : std::nullopt;
}

}  // namespace corbel::subsystems::detail
