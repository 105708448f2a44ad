#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "corbel/result.hpp"

namespace corbel {

/// Minimize ½ xᵀDx + cᵀx with row_lower <= Ax <= row_upper and lower <= x <= upper.
/// Bounds may be infinite or equal.
struct QuadraticProgram {
  /// Entries at the same place add up.
  struct Entry {
    std::size_t row = 0;
    std::size_t column = 0;
    double value = 0;
  };

  /// One triangle of D: an entry off the diagonal stands for its mirror image too.
  std::vector<Entry> hessian{};
  std::vector<double> cost{};
  /// Left empty, the variables have no such bound.
  std::vector<double> lower{};
  std::vector<double> upper{};

  std::vector<Entry> matrix{};
  std::vector<double> row_lower{};
  std::vector<double> row_upper{};
};

/// The variables that follow when the others move. With n variables, n + i is the slack of row i.
struct QuadraticSupport {
  /// One for each row: these keep the rows satisfied.
  std::vector<std::size_t> constraints{};
  /// These keep the objective stationary.
  std::vector<std::size_t> objective{};
};

struct QuadraticOptions {
  /// Stop as soon as the objective is proven to be within this much of its minimum.
  double epsilon = 0;
  /// A warm start, such as the result for a similar program. It need not be feasible.
  std::vector<double> start{};
  QuadraticSupport support{};
  int max_steps = 10'000'000;
  /// Polled at every step.
  std::function<bool()> should_stop{};
};

struct QuadraticResult {
  Status status = Status::stalled;
  /// Why the status is not `optimal`.
  std::string message{};
  /// Within its bounds. It meets the rows too, from the first feasible point on.
  std::vector<double> x{};
  double objective = 0;
  /// β: the objective is at most this far above its minimum.
  double suboptimality = std::numeric_limits<double>::infinity();
  /// y in ∇(objective) + Aᵀy: positive where a row is at its upper bound, negative at its lower.
  std::vector<double> multipliers{};
  QuadraticSupport support{};
  /// When infeasible: rows that cannot hold together within the variables' bounds.
  std::vector<std::size_t> conflict{};
  int steps = 0;
};

/// Solves by the adapted method. Throws InputError if the program is malformed or not convex.
QuadraticResult solve(const QuadraticProgram& program, const QuadraticOptions& options = {});

}  // namespace corbel
