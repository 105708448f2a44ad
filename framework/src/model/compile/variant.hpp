#pragma once

#include <map>
#include <vector>

#include "numerics/index.hpp"

namespace corbel::detail::engine {

/// Everything besides the model that a program depends on.
struct Variant {
  /// The changed parameters that matter: all of one that is structural, and as many zeros for one
  /// that only has another length.
  std::map<Index, std::vector<double>> shapes{};
  /// The parameters that are differentiated.
  std::vector<Index> varied{};
  /// Whether the Jacobian of a large component or a long chain may be left unformed.
  bool may_be_partial = false;
  /// For an epigraph, the number of lanes of all kinks; otherwise 0.
  Index kinks = 0;
};

}  // namespace corbel::detail::engine
