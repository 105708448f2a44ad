#pragma once

#include <span>
#include <vector>

#include "formula/graph.hpp"

namespace corbel::detail::engine {

/// The derivative of a term with respect to one of the loads it reads. Both are terms.
struct Partial {
  Index load = 0;
  Index slope = 0;
};

/// Differentiates terms symbolically, adding the derivatives to the graph as further terms.
///
/// A term that reads few loads gets its gradient once, forwards, however many others share it. From
/// a wider one the chain rule runs backwards, so that a sum or a recurrence of any length costs
/// time in proportion to that length.
class Differentiator {
 public:
  explicit Differentiator(Graph& graph);

  /// For a term that existed when the differentiator was made. Ordered by load.
  std::vector<Partial> gradient(Index term);

 private:
  struct State {
    enum class Width : std::uint8_t { unknown, narrow, wide };
    Width width = Width::unknown;
    /// Narrow: its gradient in `narrow_`.
    Index first = 0;
    Index count = 0;
    /// During a backward pass.
    bool reached = false;
    Index adjoint = -1;
  };

  void forward(Index term);
  std::vector<Partial> backward(Index term);
  [[nodiscard]] std::span<const Partial> narrow_gradient(Index term) const;
  void merge(std::vector<Partial>& partials);
  Index slope(Index term, int operand);
  Index slope_of_function(Op op, Index a, Index result);

  Graph& graph_;
  std::vector<State> states_;
  std::vector<Partial> narrow_;
};

}  // namespace corbel::detail::engine
