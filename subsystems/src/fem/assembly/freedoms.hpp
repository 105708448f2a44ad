#pragma once

#include <span>
#include <string>
#include <vector>

#include "fem/mesh/mesh.hpp"
#include "numerics/sparse_rows.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::Pattern;
using corbel::detail::SparseRows;

/// A node's motion along a direction, or about it.
using Motion = Support;

/// What one set of restraints leaves of the freedoms u:
///
///     u = T q + S s,     reactions = Sᵀ (K u − f),
///
/// with q the unknowns and s the settlements, which like the reactions are indexed by freedom.
struct Freedoms {
  /// T, freedoms by unknowns, and S, freedoms by freedoms.
  SparseRows expansion{};
  SparseRows settling{};
  /// The motion that each unknown measures. Those of one node stand together.
  std::vector<Motion> unknowns{};
  /// What is held without a support, and as their rows, the freedoms that each would move.
  std::vector<Motion> idle{};
  SparseRows idle_modes{};

  [[nodiscard]] Index size() const { return static_cast<Index>(unknowns.size()); }
};

/// `idle` motions are held too, as are those out of the plane of plane restraints.
Freedoms number_freedoms(const Mesh& mesh, const Restraints& restraints, int width,
                         std::span<const Motion> idle);

/// "node 4 along y", "node 4 about z", or "node 4 along (0.6, 0.8, 0)".
std::string describe(const Mesh& mesh, const Motion& motion);

}  // namespace corbel::subsystems::fem
