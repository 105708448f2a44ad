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
#include "problem/row_sizes.hpp"

namespace corbel::detail {

/// A point with its multipliers (L = f + Σ multiplier g) and how good it is.
struct Iterate {
  Point point{};
  std::vector<double> multipliers{};
  double violation = std::numeric_limits<double>::quiet_NaN();
  double residual = std::numeric_limits<double>::quiet_NaN();
  /// The objective's scale there.
  double scale = 0;
};

/// Why a solver stopped.
struct Ending {
  Status status = Status::stalled;
  /// One sentence for the user, unless optimal.
  std::string message{};
  /// When infeasible: the rows that cannot hold together.
  std::vector<Index> conflict{};
};

inline Ending interruption() { return {Status::interrupted, "The solve was interrupted."}; }

/// The noise in a model's values, where it limits the accuracy of the differences.
struct Noise {
  /// The largest, relative to each function's size.
  double level = 0;
  /// The Kuhn-Tucker residual that it causes.
  double residual = 0;
};

/// What every solver shares during one solve: the counted evaluations, the optimality test, the
/// history and the best point. A solver is a function `Ending(Run&, std::span<const double>
/// start)`, and several may follow each other on one run.
class Run {
 public:
  Run(Problem& problem, const Options& options);

  [[nodiscard]] const Layout& layout() const { return problem_.layout(); }
  [[nodiscard]] const Options& options() const { return options_; }

  /// How far a variable at this value may well move: the test's size, or more while the test finds
  /// that the variable has far to grow.
  [[nodiscard]] double size_of(Index variable, double value) const {
    const double size = test_.size_of(variable, value);
    return widened_.empty() ? size : std::max(size, widened_[variable]);
  }
  [[nodiscard]] const OptimalityTest& test() const { return test_; }

  /// As in Problem. Each evaluation counts as an analysis.
  Failure evaluate(Point& point);
  std::vector<Failure> evaluate_all(std::span<Point> points);
  Failure differentiate(Point& point);
  /// Evaluates, and then differentiates.
  Failure analyze(Point& point);
  Failure add_remainder(double objective_weight, std::span<const double> row_weights,
                        std::span<double> gradient) {
    return problem_.add_remainder(objective_weight, row_weights, gradient);
  }
  Failure complete_gradients(const Point& point, std::span<const Index> rows,
                             std::span<double> gradients) {
    return problem_.complete_gradients(point, rows, gradients);
  }
  SecondOrder* second_order();

  /// Ends an iteration at a differentiated point: tests it, records it and tells the observer.
  /// Gives an ending if it is optimal, the objective is unbounded, the iterations are used up or
  /// the user has asked to stop. This is the only source of `Status::optimal`.
  /// A verdict that rests on curvature is confirmed by analyses nearby, never by earlier points.
  std::optional<Ending> accept(Method method, const Point& point,
                               std::span<const double> multipliers, int inner_steps,
                               std::string_view subproblem_solver = {});

  /// An estimate of the Kuhn-Tucker residual that `accept` would find, which costs no analysis.
  double residual(const Point& point, std::span<const double> multipliers);
  /// The same by analyses nearby, for a solver that has come to rest.
  double probed_residual(const Point& point, std::span<const double> multipliers);
  /// Stands in for those analyses at x, for a solver that has the curvature already.
  void set_curvature(std::span<const double> x, Curvature curvature);
  /// Repeated eigenvalues have multipliers off the diagonal, which no row stands for. This is their
  /// part of ∇L at x. With the rows' multipliers they must form positive semidefinite matrices.
  void set_coupling(std::span<const double> x, std::vector<double> gradient);
  /// The complete ∇f and ∇L of the latest `residual` or `accept`.
  [[nodiscard]] std::span<const double> objective_gradient() const { return objective_gradient_; }
  [[nodiscard]] std::span<const double> lagrangian() const { return lagrangian_; }

  /// The tolerance of the options, or what the noise allows if that is more.
  [[nodiscard]] double tolerance() const;
  [[nodiscard]] const std::optional<Noise>& noise() const { return noise_; }
  /// For long inner loops to poll.
  [[nodiscard]] bool should_stop() const;

  /// The optimum, or else the most useful accepted point: the best by objective plus a penalty
  /// among the nearly feasible, or else the least violated. Its point has no derivatives, and no x
  /// if nothing was accepted.
  [[nodiscard]] const Iterate& best() const { return best_; }
  /// Makes another point the one to report.
  void set_best(Iterate best) { best_ = std::move(best); }
  /// Takes over an iteration or analyses of another form of the problem, with their own test.
  void adopt(Iteration record, std::span<const double> x);
  void count_analyses(int count) { analyses_ += count; }
  /// Of the point that was accepted last.
  [[nodiscard]] const std::vector<double>& last_x() const { return last_x_; }
  [[nodiscard]] const std::vector<double>& last_multipliers() const { return last_multipliers_; }
  [[nodiscard]] bool has_been_feasible() const { return has_been_feasible_; }
  [[nodiscard]] const std::vector<Iteration>& history() const { return history_; }
  [[nodiscard]] int analyses() const { return analyses_; }

 private:
  /// Fills the complete gradients. Nothing, if they have no value.
  std::optional<Candidate> candidate_at(const Point& point, std::span<const double> multipliers);
  OptimalityTest::Residuals judge(const Candidate& candidate, double violation, double step);
  void guess_curvature(const Point& point, double step);
  void probe(const Candidate& candidate);
  void watch_for_noise(const Candidate& candidate, const Iteration& record, double scale);
  bool is_unbounded(const Point& point, const Iteration& record);
  void keep_if_best(const Candidate& candidate, const Iteration& record, double scale,
                    bool optimal);
  /// After analyses elsewhere, for a problem that keeps state.
  void return_to(const Point& point);

  Problem& problem_;
  const Options& options_;
  OptimalityTest test_;
  RowSizes row_sizes_;
  bool keeps_state_;
  std::vector<double> objective_gradient_;
  std::vector<double> lagrangian_;

  /// The curvature is a guess, which only decides when to probe, unless x is `probed_x_`.
  Curvature curvature_;
  std::vector<double> probed_x_;
  std::size_t next_probe_ = 0;
  std::vector<double> widened_;
  std::vector<double> coupled_x_;
  std::vector<double> coupling_;
  std::optional<Noise> noise_;
  std::size_t next_noise_test_ = 0;
  /// The objective below which the next search for a ray is made.
  double ray_threshold_ = std::numeric_limits<double>::infinity();

  std::vector<double> last_x_;
  std::vector<double> last_multipliers_;
  std::vector<double> last_gradient_;
  Iterate best_;
  bool has_been_feasible_ = false;
  std::vector<Iteration> history_;
  int analyses_ = 0;
};

}  // namespace corbel::detail
