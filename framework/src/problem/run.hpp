#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "corbel/options.hpp"
#include "corbel/result.hpp"
#include "problem/optimality.hpp"
#include "problem/problem.hpp"

namespace corbel::detail {

/// A point with its multipliers (L = f + Σ multiplier g) and how good it is.
struct Iterate {
  Point point{};
  std::vector<double> multipliers{};
  double violation = std::numeric_limits<double>::quiet_NaN();
  double residual = std::numeric_limits<double>::quiet_NaN();
};

/// Why a solver stopped.
struct Ending {
  Status status = Status::stalled;
  /// One sentence for the user, unless optimal.
  std::string message{};
  /// When infeasible: the rows that cannot hold together.
  std::vector<Index> conflict{};
};

/// What every solver shares during one solve: the counted evaluations, the optimality test, the
/// history and the best point. A solver is a function `Ending(Run&, std::span<const double>
/// start)`, and several may follow each other on one run.
class Run {
 public:
  Run(Problem& problem, const Options& options);

  [[nodiscard]] const Layout& layout() const { return problem_.layout(); }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const OptimalityTest& test() const { return test_; }

  /// As in Problem. Each evaluation counts as an analysis.
  Failure evaluate(Point& point);
  std::vector<Failure> evaluate_all(std::span<Point> points);
  Failure differentiate(Point& point) { return problem_.differentiate(point); }
  /// Evaluates, and then differentiates.
  Failure analyze(Point& point);
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient) {
    return problem_.add_remainder(objective_weight, row_weights, gradient);
  }

  /// Ends an iteration at a differentiated point: tests it, records it and tells the observer.
  /// Gives an ending if it is optimal, the objective is unbounded, the iterations are used up or
  /// the user has asked to stop. This is the only source of `Status::optimal`.
  std::optional<Ending> accept(Method method, const Point& point,
                               std::span<const double> multipliers, int inner_steps);

  /// The Kuhn-Tucker residual that `accept` would find, with nothing recorded.
  double residual(const Point& point, std::span<const double> multipliers);
  /// The complete ∇f and ∇L of the latest `residual` or `accept`.
  [[nodiscard]] std::span<const double> objective_gradient() const { return objective_gradient_; }
  [[nodiscard]] std::span<const double> lagrangian() const { return lagrangian_; }

  /// For long inner loops to poll.
  [[nodiscard]] bool should_stop() const;

  /// The optimum, or else the best accepted point: feasible before infeasible, then by objective or
  /// violation. Its point has no derivatives, and no x if nothing was accepted.
  [[nodiscard]] const Iterate& best() const { return best_; }
  [[nodiscard]] const std::vector<Iteration>& history() const { return history_; }
  [[nodiscard]] int analyses() const { return analyses_; }

 private:
  [[nodiscard]] bool is_unbounded(const Point& point, double violation) const;
  [[nodiscard]] bool improves_on_best(double objective, double violation) const;
  double step_to(const Point& point);

  Problem& problem_;
  const Options& options_;
  OptimalityTest test_;
  std::vector<double> objective_gradient_;
  std::vector<double> lagrangian_;
  std::vector<double> last_x_;
  Iterate best_;
  std::vector<Iteration> history_;
  int analyses_ = 0;
};

}  // namespace corbel::detail
