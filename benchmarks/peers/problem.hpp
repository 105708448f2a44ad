#pragma once

#include <array>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "sparse_sum.hpp"

namespace corbel::bench {

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// A physical value, and its gradient in the scaled variables that a peer sees.
struct Quantity {
  struct Slope {
    int variable;
    double value;
  };
  std::vector<Slope> gradient;
  double value = 0;
};

/// A coefficient times up to three whole powers of quantities.
struct Term {
  struct Power {
    int quantity = 0;
    int exponent = 0;
  };
  double coefficient;
  std::array<Power, 3> powers{};

  [[nodiscard]] int size() const;
  [[nodiscard]] Term times(double factor, Power first = {0, 0}, Power second = {0, 0}) const;
};
using Sum = std::vector<Term>;

/// Computes the quantities that are not linear in the variables.
class Simulation {
 public:
  virtual ~Simulation() = default;
  virtual void values(std::span<Quantity> quantities) = 0;
  virtual void gradients(std::span<Quantity> quantities) = 0;
  /// Adds the lower triangle of the sum of each quantity's Hessian times its weight.
  virtual void hessian(std::span<const double> weights, SparseSum& sum) = 0;
};

/// A problem whose functions are sums of terms, with exact sparse first and second derivatives.
/// Row 0 is the objective, scaled to 1 at the start.
class Problem {
 public:
  struct Range {
    double lower = -unbounded;
    double upper = unbounded;
  };

  /// Each returns the index of its quantity. A peer sees a variable divided by `scale`.
  int variable(Range range, double start_value, double scale);
  int linear(const Sum& sum);
  /// One that the simulation computes from the first `variables` variables.
  int simulated(int variables);

  void minimize(const Sum& sum);
  void require(const Sum& sum, Range range);
  /// Ends the statement: scales the objective and finds the patterns of the derivatives.
  void finish();

  /// Evaluates the rows at `x`, unless that is the current point.
  void move_to(const double* x);
  const SparseSum& jacobian();
  /// The lower triangle, for one multiplier a constraint.
  const SparseSum& hessian(double objective_weight, const double* multipliers);

  /// Whether the current point is feasible, and its objective no more than `target`.
  [[nodiscard]] bool is_on_target() const;
  /// The current point, in physical units.
  [[nodiscard]] std::vector<double> design() const;

  std::vector<double> start, lower, upper;
  std::vector<Range> ranges{{}};
  std::vector<double> rows;
  std::unique_ptr<Simulation> simulation;
  double target = -unbounded;
  int analyses = 0;

 private:
  struct RowTerm : Term {
    int row;
  };

  /// The term's derivative by its powers number `a` and `b`; -1 stands for none.
  [[nodiscard]] double derivative(const Term& term, int a = -1, int b = -1) const;
  void add_outer_product(int first, int second, double weight);

  std::vector<Quantity> quantities_;
  std::vector<RowTerm> terms_;
  std::vector<double> scales_, point_;
  double objective_scale_ = 1;
  SparseSum jacobian_, hessian_;
  bool has_jacobian_ = false;
  std::vector<int> linear_quantities_;
};

}  // namespace corbel::bench
