#pragma once

#include <span>
#include <string>
#include <unordered_map>

#include "formula/graph.hpp"

namespace corbel::detail::engine {

/// Evaluates terms in one lane, slowly and with no schedule: for numbers of copies, which are
/// needed while the graph is still growing, and for finding out why something has no value.
class Probe {
 public:
  Probe(const Graph& graph, std::span<const double> slots, Index domain, Index lane)
      : graph_(graph), slots_(slots), domain_(domain), lane_(lane) {}

  /// The term's domain must contain the probe's.
  double value(Index term);
  /// The place that a load reads, or the value of a position.
  [[nodiscard]] Index place(Index term) const;

 private:
  const Graph& graph_;
  std::span<const double> slots_;
  Index domain_;
  Index lane_;
  std::unordered_map<Index, double> values_;
};

/// A number as messages show it.
std::string spelled(double number, int digits = 10);

/// The operation in which a number first became infinite or undefined.
struct Culprit {
  /// Such as "sqrt(-2) is undefined".
  std::string cause{};
  /// The declaration in which it stands, if that is known, and a lane in which it happens.
  Index origin = -1;
  Index domain = 0;
  Index lane = 0;
};

/// Traces a place of a source that is not finite back to its cause.
Culprit find_culprit(const Graph& graph, std::span<const double> slots, Index source, Index place);

}  // namespace corbel::detail::engine
