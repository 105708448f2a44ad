#pragma once

#include <span>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// A child's problem with its ancestors' variables fixed: make the largest of its rows small.
/// It is small and dense, and reused from child to child.
class LocalProblem {
 public:
  struct Variable {
    double t;
    double lower;
    double upper;
    double beta;
  };

  void clear();
  void add_variable(const Variable& variable) { variables_.push_back(variable); }
  /// Starts a row. The variables must all be there.
  void add_row(double constant);
  void add_to_constant(double value) { constants_.back() += value; }
  void add_term(Index variable, double slope, double curvature);

  /// Whether every row is at most `level` with no move at all. If so, that is the answer.
  bool rests_below(double level);
  /// Minimizes the unweighted KS function, and returns its value.
  double minimize_plain(double rho);
  /// Minimizes the largest row, to within `accuracy`, or until it is at most `enough`: minimizes KS
  /// again and again, each time weighted by its own last softmax. Returns Σ w g, a lower bound.
  double minimize_largest(double rho, double accuracy, double enough);

  [[nodiscard]] double t(Index variable) const { return variables_[variable].t; }
  /// The softmax at the minimum: the sensitivity of its value to each row.
  [[nodiscard]] std::span<const double> weights() const { return softmax_; }
  [[nodiscard]] double weighted_sum() const;

 private:
  /// Newton's method on KS within the bounds. Stops early once every row is at most `enough`.
  void minimize(double rho, double enough);
  /// The rows, KS, its softmax and its gradient at the variables' t.
  void evaluate(double rho);
  /// Returns the size of the gradient in the variables that are free to follow it.
  double find_direction(double rho);
  void search_line(double rho);
  [[nodiscard]] double slope_along_direction() const;

  std::vector<Variable> variables_;
  std::vector<double> constants_;
  /// Row by row.
  std::vector<double> slopes_;
  std::vector<double> curvatures_;
  std::vector<double> jacobian_;

  std::vector<double> log_weights_;
  std::vector<double> values_;
  std::vector<double> softmax_;
  double ks_ = 0;
  double largest_ = 0;
  std::vector<double> gradient_;
  std::vector<double> hessian_;
  std::vector<double> factors_;
  std::vector<double> direction_;
  std::vector<double> origin_;
  std::vector<char> held_;
};

}  // namespace corbel::detail
