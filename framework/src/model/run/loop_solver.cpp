#include "model/run/loop_solver.hpp"

#include <limits>

#include "formula/probe.hpp"

namespace corbel::detail::engine {
namespace {

constexpr int most_sweeps = 15;
constexpr int most_damped_sweeps = 100;
constexpr int most_newton_steps = 60;
constexpr int most_halvings = 25;
constexpr double most_relaxation = 10;
constexpr double no_merit = std::numeric_limits<double>::infinity();

/// On |F − y| / |y|. A block that a Newton step cannot improve may end at the looser one.
constexpr double loop_tolerance = 1e-13;
constexpr double noise_tolerance = 1e-10;

}  // namespace

LoopSolver::LoopSolver(Machine& machine, Index loop)
    : machine_(machine),
      loop_(machine.program.loops[loop]),
      plan_(machine.program.loop_plans[loop]),
      trial_(machine.slots_of(loop_.source)),
      image_(machine.slots_of(machine.program.graph.source(loop_.source).last)),
      blocks_(plan_.unknowns.rows()),
      point_(trial_.size()),
      residual_(trial_.size()),
      last_residual_(trial_.size()),
      step_(trial_.size()),
      best_(trial_.size()),
      scale_(trial_.size()) {}

Failure LoopSolver::converge() {
  Failure failure = start();
  // Newton's method can end in a dip of the residual. Damped sweeps climb out of one, and approach
  // any solution that is physically stable.
  for (const Relaxation rule : {Relaxation::aitken, Relaxation::damped}) {
    if (!failure && unfinished()) {
      failure = sweep_then_newton(rule);
    }
  }
  if (failure) {
    return called() + " has no value: " + *failure;
  }
  for (Index block = 0; block < count_of(blocks_); ++block) {
    if (blocks_[block].state != Block::State::converged) {
      return called() + " does not converge: a sweep still changes it by " +
             spelled(error_of(block, 0), 2) + " of its size";
    }
  }
  return {};
}

Failure LoopSolver::sweep_then_newton(Relaxation rule) {
  for (Block& block : blocks_) {
    if (rule == Relaxation::damped && block.state != Block::State::converged) {
      block = {.least_merit = no_merit, .relaxation = 0.1};
    }
  }
  Failure failure;
  const int sweeps = rule == Relaxation::aitken ? most_sweeps : most_damped_sweeps;
  for (int k = 0; !failure && k < sweeps && any(Block::State::moving); ++k) {
    relax(rule);
    failure = advance(Phase::gauss_seidel);
  }
  if (!failure && unfinished()) {
    return_to_best();
    failure = advance(Phase::gauss_seidel);
  }
  for (int k = 0; !failure && k < most_newton_steps && any(Block::State::moving); ++k) {
    if (!(failure = find_newton_steps())) {
      failure = advance(Phase::newton);
    }
  }
  return failure;
}

Failure LoopSolver::start() {
  std::copy(loop_.guesses.begin(), loop_.guesses.end(), trial_.begin());
  if (Failure failure = machine_.run(plan_.sweep, Machine::Task::values)) {
    return failure;
  }
  const Index results = machine_.program.graph.source(loop_.source).last;
  for (Index k = 0; k < count_of(image_); ++k) {
    if (!std::isfinite(image_[k])) {
      return machine_.cause_at(results, machine_.program.graph.source(results).first + k, -1) +
             ", at the loop's start values";
    }
    const double size = image_[k] != 0 ? image_[k] : trial_[k];
    scale_[k] = size != 0 ? std::abs(size) : 1;
    residual_[k] = 0;
  }
  for (Index block = 0; block < count_of(blocks_); ++block) {
    blocks_[block] = {.least_merit = no_merit, .relaxation = 0};
    accept(block, merit_of(block));
  }
  return {};
}

bool LoopSolver::any(Block::State state) const {
  return std::any_of(blocks_.begin(), blocks_.end(),
                     [&](const Block& block) { return block.state == state; });
}

bool LoopSolver::unfinished() const {
  return any(Block::State::moving) || any(Block::State::stuck);
}

/// Sets each step to a factor times the residual.
void LoopSolver::relax(Relaxation rule) {
  for (Index id = 0; id < count_of(blocks_); ++id) {
    Block& block = blocks_[id];
    double along = 0;
    double change = 0;
    double agreement = 0;
    for (const Index k : plan_.unknowns.row(id)) {
      const double last = last_residual_[k] / scale_[k];
      const double now = residual_[k] / scale_[k];
      along += last * (now - last);
      change += (now - last) * (now - last);
      agreement += last * now;
    }
    const double taken = block.relaxation * block.length;
    if (rule == Relaxation::damped) {
      block.relaxation = taken * (agreement > 0 ? 1.5 : 0.3);
    } else {
      // A negative factor would lead to a solution that plain sweeps run away from.
      const double aitken = -taken * along / change;
      block.relaxation = aitken > 0 ? std::min(aitken, most_relaxation) : 1;
    }
    for (const Index k : plan_.unknowns.row(id)) {
      step_[k] = block.relaxation * residual_[k];
    }
  }
}

void LoopSolver::return_to_best() {
  for (Index id = 0; id < count_of(blocks_); ++id) {
    if (blocks_[id].state != Block::State::converged) {
      blocks_[id].state = Block::State::moving;
      for (const Index k : plan_.unknowns.row(id)) {
        point_[k] = best_[k];
        step_[k] = 0;
      }
    }
  }
}

/// Moves each moving block along its step, halving that until the new point is acceptable.
/// Afterwards the body holds the values at the accepted points.
Failure LoopSolver::advance(Phase phase) {
  using State = Block::State;
  for (Block& block : blocks_) {
    if (block.state == State::moving) {
      block.state = State::searching;
      block.length = 1;
    }
  }
  Failure failure;
  for (bool settled = false; !settled;) {
    for (Index id = 0; id < count_of(blocks_); ++id) {
      for (const Index k : plan_.unknowns.row(id)) {
        trial_[k] = blocks_[id].state == State::searching
                        ? point_[k] + blocks_[id].length * step_[k]
                        : point_[k];
      }
    }
    failure = machine_.run(plan_.sweep, Machine::Task::values);
    settled = true;
    for (Index id = 0; id < count_of(blocks_); ++id) {
      if (blocks_[id].state == State::searching) {
        settled =
            judge(id, failure ? std::numeric_limits<double>::quiet_NaN() : merit_of(id), phase) &&
            settled;
      }
    }
  }
  return failure;
}

/// Whether the block's trial point is accepted.
bool LoopSolver::judge(Index id, double merit, Phase phase) {
  Block& block = blocks_[id];
  if (phase == Phase::newton ? merit < block.merit : std::isfinite(merit)) {
    accept(id, merit);
    return true;
  }
  block.length /= 2;
  if (is_noise(id)) {
    block.state = Block::State::converged;
  } else if (block.length < std::ldexp(1.0, -most_halvings)) {
    block.state = Block::State::stuck;
  }
  return false;
}

void LoopSolver::accept(Index id, double merit) {
  Block& block = blocks_[id];
  for (const Index k : plan_.unknowns.row(id)) {
    point_[k] = trial_[k];
    last_residual_[k] = std::exchange(residual_[k], image_[k] - trial_[k]);
    if (!(merit > block.least_merit)) {
      best_[k] = trial_[k];
    }
  }
  const bool converged = error_of(id, 1e-6) <= loop_tolerance;
  block.state = converged ? Block::State::converged : Block::State::moving;
  block.merit = merit;
  block.least_merit = std::min(block.least_merit, merit);
}

bool LoopSolver::is_noise(Index block) const {
  return error_of(block, 1e-3) <= std::max(noise_tolerance, machine_.derivative_error());
}

double LoopSolver::merit_of(Index block) const {
  double merit = 0;
  for (const Index k : plan_.unknowns.row(block)) {
    const double residual = (image_[k] - trial_[k]) / scale_[k];
    merit += residual * residual;
  }
  return merit;
}

/// The largest relative residual at the accepted point. An unknown near 0 is measured against
/// `floor` times its first value.
double LoopSolver::error_of(Index block, double floor) const {
  double error = 0;
  for (const Index k : plan_.unknowns.row(block)) {
    const double size =
        std::max({std::abs(point_[k]), std::abs(point_[k] + residual_[k]), floor * scale_[k]});
    error = std::max(error, std::abs(residual_[k]) / size);
  }
  return error;
}

std::string LoopSolver::called() const {
  return "the loop through " + listed(machine_.program.tree(), loop_.outputs);
}

}  // namespace corbel::detail::engine
