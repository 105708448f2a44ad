#include "corbel/subsystems/terminal_control.hpp"

#include <memory>
#include <stdexcept>

#include "control/procedures.hpp"

namespace corbel::subsystems {
namespace {

using detail::Command;
using detail::Estimates;
using detail::Plant;

constexpr int most_changes_of_control = 100;

struct Outcome {
  Status status = Status::stalled;
  std::optional<Command> command{};
};

bool is_within(const Estimates& estimates, double epsilon) {
  return estimates.suboptimality <= std::max(epsilon, 1e-10 * estimates.scale);
}

/// A first admissible command. If the first arcs allow none, they are subdivided so as to minimize
/// ½ |H x(T) - g|², until that is 0 or β shows that it never will be.
Outcome find_admissible(const Plant& plant) {
  Command command{.start = (plant.lower + plant.upper) / 2};
  const Eigen::Index pieces = 32 + 2 * plant.size();
  for (Eigen::Index k = 1; k <= pieces; ++k) {
    command.arcs.push_back(
        {plant.duration * (static_cast<double>(k) / static_cast<double>(pieces))});
  }
  Plant nearest = plant;
  nearest.Q = plant.H.transpose() * plant.H;
  nearest.c = -plant.H.transpose() * plant.g;
  nearest.H.resize(0, plant.size());
  nearest.g.resize(0);
  for (int change = 0; change < most_changes_of_control; ++change) {
    if (const auto admissible = change_control(plant, command)) {
      return {.command = admissible};
    }
    const std::optional<Command> closest = change_control(nearest, command);
    if (!closest) {
      return {Status::infeasible};
    }
    command = *closest;
    const Estimates estimates = estimate(nearest, command);
    if ((plant.H * plant.final_state(command) - plant.g).squaredNorm() / 2 >
        estimates.suboptimality + 1e-15 * estimates.scale) {
      return {Status::infeasible};
    }
    if (!detail::subdivide(command.arcs, estimates.quasi_control)) {
      break;
    }
  }
  return {};
}

Outcome optimize(const Plant& plant, double epsilon) {
  Outcome first = find_admissible(plant);
  if (!first.command) {
    return first;
  }
  Command command = *first.command;
  for (int change = 0; change < most_changes_of_control; ++change) {
    const Estimates estimates = estimate(plant, command);
    if (estimates.suboptimality <= epsilon) {
      return {Status::optimal, command};
    }
    Command quasi = command;
    quasi.arcs = estimates.quasi_control;
    const std::optional<Command> exact = final_procedure(plant, quasi);
    if (exact && is_within(estimate(plant, *exact), epsilon)) {
      return {Status::optimal, exact};
    }
    if (is_within(estimates, epsilon)) {
      return {Status::optimal, command};
    }
    const bool is_finer = detail::subdivide(command.arcs, estimates.quasi_control);
    const std::optional<Command> better = is_finer ? change_control(plant, command) : std::nullopt;
    if (!better) {
      break;
    }
    command = *better;
  }
  return {Status::stalled, command};
}

/// The inputs are A, row after row, then b.
Plant plant_with(TerminalControl problem, Component::Inputs inputs) {
  const std::size_t n = problem.lower.size();
  if (inputs.size() != n * n + n) {
    throw std::runtime_error("for " + std::to_string(n) + " states, A and b must hold " +
                             std::to_string(n * n) + " and " + std::to_string(n) + " numbers");
  }
  problem.A.clear();
  for (std::size_t i = 0; i < n; ++i) {
    problem.A.emplace_back(inputs.begin() + i * n, inputs.begin() + (i + 1) * n);
  }
  problem.b.assign(inputs.begin() + n * n, inputs.end());
  return Plant(problem);
}

}  // namespace

OptimalControl solve(const TerminalControl& problem, double epsilon) {
  const Plant plant(problem);
  const Outcome outcome = optimize(plant, epsilon);
  OptimalControl result{.status = outcome.status};
  if (!outcome.command) {
    return result;
  }
  const Command& command = *outcome.command;
  const Eigen::VectorXd end = plant.final_state(command);
  result.cost = plant.cost(end);
  result.suboptimality = estimate(plant, command).suboptimality;
  result.initial_state.assign(command.start.begin(), command.start.end());
  result.final_state.assign(end.begin(), end.end());
  result.multipliers.assign(command.terminal_potentials.begin(), command.terminal_potentials.end());
  for (const OptimalControl::Arc& arc : command.arcs) {
    if (!result.control.empty() && result.control.back().value == arc.value) {
      result.control.pop_back();
    }
    result.control.push_back(arc);
  }
  return result;
}

Expression terminal_control(Subsystem subsystem, const TerminalControl& problem,
                            const Expression& A, const Expression& b, const Location& where) {
  const std::size_t n = problem.lower.size();
  // Faults in the rest of the problem show now, on a plant of zeros.
  plant_with(problem, std::vector<double>(n * n + n));

  const auto make = [problem, n] {
    const auto best = std::make_shared<Command>();
    Component component{.outputs = {{"cost"}}};
    component.values = [problem, best](Component::Inputs inputs, std::span<double> cost) {
      const Plant plant = plant_with(problem, inputs);
      const Outcome outcome = optimize(plant, 0);
      if (outcome.status != Status::optimal) {
        throw std::runtime_error("its control problem ended as " +
                                 std::string(to_string(outcome.status)));
      }
      *best = *outcome.command;
      cost[0] = plant.cost(plant.final_state(*best));
    };
    component.jacobian = [problem, best, n](Component::Inputs inputs, std::span<double> slopes) {
      const Eigen::MatrixXd by_plant = plant_with(problem, inputs).sensitivity(*best);
      for (std::size_t i = 0; i < n; ++i) {
        std::copy_n(by_plant.row(i).begin(), n, slopes.begin() + i * n);
        slopes[n * n + i] = by_plant(i, n);
      }
    };
    return component;
  };
  return subsystem.component({A, b}, ComponentFactory(make), where)[0];
}

}  // namespace corbel::subsystems
