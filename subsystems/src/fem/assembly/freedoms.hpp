#pragma once

#include <vector>

#include "fem/mesh/mesh.hpp"
#include "numerics/sparse_rows.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::Pattern;
using corbel::detail::SparseRows;

/// 6, or 3 if no element or constraint has rotations. Freedom `width * node + component` is that
/// component of the node's motion in the basic frame.
int node_width(const Mesh& mesh);

/// A node's motion along a direction, or about it.
using Motion = Support;

/// What one set of restraints leaves of the freedoms u:
///
///     u = T q + S s,     reactions = Sᵀ (K u - f),
///
/// with q the unknowns and s the settlements, which like the reactions are indexed by freedom.
struct Freedoms {
  int width = 3;
  /// T, freedoms by unknowns, and Tᵀ.
  SparseRows expansion{};
  SparseRows reduction{};
  /// Sᵀ, freedoms by freedoms. Only the rows of supported nodes have entries.
  SparseRows reaction{};
  /// The motion that each unknown measures.
  std::vector<Motion> unknowns{};
  /// What was held for having no stiffness, and as its rows, the freedoms that each would move.
  std::vector<Motion> unstiffened{};
  SparseRows unstiffened_modes{};

  [[nodiscard]] Index size() const { return static_cast<Index>(unknowns.size()); }
};

/// At the mesh's nominal inputs.
Freedoms number_freedoms(const Mesh& mesh, const Restraints& restraints);

/// "node 4 along y", "node 4 about z", or "node 4 along (0.6, 0.8, 0)".
std::string describe(const Mesh& mesh, const Motion& motion);

}  // namespace corbel::subsystems::fem
