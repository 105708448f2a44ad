#pragma once

#include <memory>
#include <vector>

#include "fem/assembly/assembler.hpp"
#include "numerics/ldlt/ldlt.hpp"

namespace corbel::subsystems::fem {

/// K under one set of restraints, in its assembler's pattern.
struct Stiffness {
  std::vector<double> values;
  corbel::detail::SparseLdlt factor;
};

/// A mesh under one set of restraints, known not to be a mechanism.
struct HeldMesh {
  std::unique_ptr<const Assembler> assembler{};
  std::shared_ptr<const corbel::detail::SymbolicFactor> symbolic{};
  /// Whether it is one after all, as its restraints allow. K is then singular.
  bool floats = false;
  /// Where K depends on no input, the search for mechanisms may leave it factored for all analyses.
  std::shared_ptr<Stiffness> constant{};
};

/// Whether no coordinate or property is an input.
bool has_constant_elements(const Mesh& mesh);

/// Holds each motion of a single node that nothing stiffens, like Nastran's AUTOSPC, and adds a
/// note of it. A spin that moves no node is held too. For any other mechanism at the nominal inputs
/// it throws InputError, which names nodes and directions.
HeldMesh hold(const Mesh& mesh, const ElementList& list, const ElementMatrices& nominal,
              const Restraints& restraints, std::vector<Diagnostic>& notes);

}  // namespace corbel::subsystems::fem
