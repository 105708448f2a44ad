#pragma once

#include <memory>
#include <vector>

#include "fem/assembly/assembler.hpp"
#include "numerics/ldlt/symbolic.hpp"

namespace corbel::subsystems::fem {

/// A mesh under one set of restraints, known not to be a mechanism.
struct HeldMesh {
  std::unique_ptr<const Assembler> assembler{};
  std::shared_ptr<const corbel::detail::SymbolicFactor> symbolic{};
  /// Whether it is one after all, as its restraints allow. K is then singular.
  bool floats = false;
};

/// Holds each motion of a single node that nothing stiffens, like Nastran's AUTOSPC, and adds a
/// note of it. A spin that moves no node is held too. For any other mechanism at the nominal inputs
/// it throws InputError, which names nodes and directions.
HeldMesh hold(const Mesh& mesh, const ElementList& list, const Restraints& restraints,
              std::vector<Diagnostic>& notes);

}  // namespace corbel::subsystems::fem
