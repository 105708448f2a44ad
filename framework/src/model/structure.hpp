#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "model/compile/resolution.hpp"

namespace corbel::detail::engine {

/// For each pair of scopes (from, to), the declarations of the first that the second reads.
/// What depends on parameters alone couples nothing, and is left out.
std::map<std::pair<Index, Index>, std::set<Index>> couplings_of(const Tree& tree,
                                                                const Resolution& resolution);

enum class Reach : std::uint8_t {
  /// Neither the objective nor any constraint depends on it.
  unused,
  /// Only the objective, and constraints of its own subsystem and that one's ancestors.
  local,
  /// Some constraint of a descendant, of another branch or of another copy.
  global,
};

/// For each declaration, how far its influence goes.
std::vector<Reach> reaches_of(const Tree& tree, const Resolution& resolution);

}  // namespace corbel::detail::engine
