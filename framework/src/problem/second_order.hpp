#pragma once

#include <span>
#include <vector>

#include "numerics/state_system.hpp"
#include "problem/problem.hpp"

namespace corbel::detail {

/// The first derivatives of a problem in which the outputs y of its analyses count as further
/// variables, so that all is sparse. The analyses give y = Y(p) from their inputs p(x), so the
/// total derivative of a row is ∂g/∂x + ∂g/∂y (dY/dp) (dp/dx).
struct LiftedDerivatives {
  Index variables = 0;
  Index outputs = 0;
  /// The rows and then the objective, by x and then y.
  SparseRows jacobian{};
  /// dp/dx, and p.
  SparseRows inputs{};
  std::vector<double> input_values{};
  /// All analyses as one; null if there are none.
  StateSystem* state = nullptr;

  /// Writes the total derivatives of some rows by x, one after another. It takes block solves.
  void total_gradients(std::span<const Index> rows, std::span<double> gradients) const;
};

/// The weights of a sum of a problem's functions.
struct LagrangianWeights {
  double objective = 0;
  std::span<const double> rows{};
  std::span<const double> capacities{};
  std::span<const double> inputs{};
};

/// What Newton's method needs beyond a Problem. Derivatives are by x and then y.
/// A row's capacity is its greater side, c in demand − c <= 0, or 0 if that is not known.
class SecondOrder {
 public:
  virtual ~SecondOrder() = default;

  /// At the point that was evaluated last.
  virtual void capacities(std::span<double> values) = 0;

  /// At the point that was differentiated last. It stays valid until the next call.
  /// If `retained` has a flag for each row, the others may be left without entries.
  virtual const LiftedDerivatives& lift(const Point& point, std::span<const char> retained) = 0;
  /// These two are for the point that was lifted last.
  virtual SparseRows capacity_gradients() = 0;
  /// Appends both triangles. False if there would be too many entries.
  virtual bool add_hessian(const LagrangianWeights& weights, std::vector<Triplet>& entries) = 0;
};

}  // namespace corbel::detail
