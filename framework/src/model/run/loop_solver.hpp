#pragma once

#include <span>
#include <vector>

#include "model/run/machine.hpp"

namespace corbel::detail::engine {

/// Solves a loop y = F(y, e): by Gauss-Seidel sweeps with Aitken's relaxation (Irons and Tuck,
/// 1969), and where those are slow or diverge by Newton's method. It always starts from the user's
/// guesses, so that a value depends on the design alone, not on what was evaluated before.
class LoopSolver {
 public:
  LoopSolver(Machine& machine, Index loop);

  /// On success the unknowns and the whole body hold the solution.
  Failure converge();
  /// dy/de = (I − ∂F/∂y)⁻¹ ∂F/∂e, by the implicit function theorem.
  Failure differentiate();

 private:
  enum class Phase { gauss_seidel, newton };

  enum class Relaxation { aitken, damped };

  struct Block {
    enum class State : std::uint8_t { moving, searching, converged, stuck };
    State state = State::moving;
    /// The weighted sum of squares of F − y at the accepted point, and the least so far.
    double merit = 0;
    double least_merit = 0;
    /// The relaxation factor, and the share of the step that is being tried.
    double relaxation = 1;
    double length = 1;
  };

  Failure start();
  Failure sweep_then_newton(Relaxation rule);
  [[nodiscard]] bool any(Block::State state) const;
  [[nodiscard]] bool unfinished() const;
  void relax(Relaxation rule);
  void return_to_best();
  Failure advance(Phase phase);
  bool judge(Index id, double merit, Phase phase);
  void accept(Index id, double merit);
  [[nodiscard]] bool is_noise(Index block) const;
  [[nodiscard]] double merit_of(Index block) const;
  [[nodiscard]] double error_of(Index block, double floor) const;
  [[nodiscard]] std::string called() const;

  // loop_algebra.cpp
  Failure find_newton_steps();
  template <class Use>
  Failure for_each_linearized(Use&& use);

  Machine& machine_;
  const Lowered::Loop& loop_;
  const LoopPlan& plan_;
  /// The unknowns y, and F.
  std::span<double> trial_;
  std::span<const double> image_;

  std::vector<Block> blocks_;
  /// For each unknown: the accepted point, F − y there and at the one before, and so on.
  std::vector<double> point_;
  std::vector<double> residual_;
  std::vector<double> last_residual_;
  std::vector<double> step_;
  std::vector<double> best_;
  std::vector<double> scale_;
};

}  // namespace corbel::detail::engine
