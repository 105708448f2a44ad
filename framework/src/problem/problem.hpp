#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

enum class RowKind : std::uint8_t { inequality, equality };

/// What a row's violation is relative to. Its slopes give the size max |x ∂g/∂x|.
enum class RowSize : std::uint8_t { sides, sides_or_slopes, slopes };

/// Who owns which variable. Node 0 is the root, each copy of a subsystem is a node, and a parent
/// comes before its children.
struct Hierarchy {
  std::vector<Index> parent{-1};
  /// The node of each variable. Empty for a flat problem.
  std::vector<Index> owner{};
  /// If not empty, the node that designs each variable in a decomposition. A structure owns the
  /// list of its areas, but each is for one group to choose.
  std::vector<Index> designer{};

  /// Subsystems that only compute, and own no variable, give a method nothing to eliminate.
  [[nodiscard]] bool is_flat() const {
    return std::ranges::all_of(owner, [](Index node) { return node == 0; });
  }
};

/// The fixed part of: minimize f(x) with lower <= x <= upper and each row g(x) <= 0 or g(x) = 0.
struct Layout {
  /// Bounds may be infinite or equal. The start lies within them.
  std::vector<double> lower{};
  std::vector<double> upper{};
  std::vector<double> start{};
  std::vector<RowKind> kinds{};
  /// Empty if every row is measured by its sides. `Run` applies the others.
  std::vector<RowSize> row_sizes{};
  /// The Jacobian of the rows.
  Pattern pattern{};
  Hierarchy hierarchy{};
  /// Whether the objective's formula reads each variable. Empty if it may read any.
  std::vector<bool> in_objective{};
  /// Whether each row is known to be linear in x.
  std::vector<bool> linear{};
  /// Whether the objective is known to be a polynomial of degree two at most.
  bool quadratic_objective = false;
  /// Whether the derivatives hold only a sparse part, which `Problem::add_remainder` completes.
  bool has_remainder = false;
  /// Whether the model has an analysis that is a `StateSystem`.
  bool has_state = false;
  /// Whether such an analysis gives eigenvalues.
  bool has_spectra = false;
  /// The relative error of the derivatives: 0 if exact, more where they come from differences.
  double derivative_error = 0;
  /// The least relative step of those differences.
  double difference_step = 0;
  /// Whether some derivatives are the user's own, and so may be wrong.
  bool has_given_derivatives = false;

  [[nodiscard]] Index variables() const { return static_cast<Index>(start.size()); }
  [[nodiscard]] Index rows() const { return static_cast<Index>(kinds.size()); }
};

/// The problem at one x, in the user's units.
struct Point {
  std::vector<double> x{};
  double objective = 0;
  std::vector<double> rows{};
  /// What each row's violation is relative to. Positive.
  std::vector<double> sizes{};
  /// The sizes by the sides alone, where some rows are measured by their slopes.
  std::vector<double> sides{};

  std::vector<double> gradient{};
  /// In the order of the layout's pattern.
  std::vector<double> jacobian{};
  /// Where the remainder comes from chains alone: for each row, a bound on Σ |x ∂g/∂x| over the
  /// part that the Jacobian leaves out. Otherwise empty.
  std::vector<double> left_out{};
};

/// The variables on which nothing depends to first order, at a differentiated point.
std::vector<bool> inert_variables(const Layout& layout, const Point& point);

/// Why there is no value, naming the subsystem and the cause; nothing on success.
using Failure = std::optional<std::string>;

class SecondOrder;

/// All that a solver sees of a model. One instance serves one solve, from one thread at a time.
class Problem {
 public:
  virtual ~Problem() = default;

  [[nodiscard]] virtual const Layout& layout() const = 0;

  /// Fills the objective, rows and sizes at `point.x`, resizing them. All are finite on success.
  virtual Failure evaluate(Point& point) = 0;
  /// Fills the gradient and Jacobian likewise, for the point that was evaluated last.
  virtual Failure differentiate(Point& point) = 0;

  /// Adds to `gradient` the part of ∇(objective_weight f + Σ row_weights g) that `differentiate`
  /// left out at its latest point. No row weights stand for all 0. Valid until the next evaluation.
  virtual Failure add_remainder(double /*objective_weight*/,
                                std::span<const double> /*row_weights*/,
                                std::span<double> /*gradient*/) {
    return {};
  }

  /// Writes the complete gradients of some rows, one after another, at the point that was
  /// differentiated last. The row after the last stands for the objective.
  virtual Failure complete_gradients(const Point& point, std::span<const Index> rows,
                                     std::span<double> gradients);

  /// Null unless the problem has exact second derivatives.
  virtual SecondOrder* second_order() { return nullptr; }

  /// Evaluates many points, in parallel where the model allows.
  virtual std::vector<Failure> evaluate_all(std::span<Point> points) {
    std::vector<Failure> failures;
    for (Point& point : points) {
      failures.push_back(evaluate(point));
    }
    return failures;
  }
};

}  // namespace corbel::detail
