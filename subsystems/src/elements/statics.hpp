#pragma once

#include <memory>
#include <vector>

#include "corbel/component.hpp"
#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

/// Linear statics of a truss, as a component.
///
/// Its inputs are the groups' areas, then the materials' moduli, then their densities. Its outputs
/// are `stress` and `displacement`. The products are exact; `jacobian` holds the part of the
/// derivatives that remains when the members' forces are frozen.
struct Statics {
  ComponentFactory factory{};
  /// For each entry of `displacement`, whether the design can change it.
  std::vector<bool> movable{};
  std::vector<Diagnostic> notes{};
};

/// Throws InputError if the structure is a mechanism.
Statics prepare_statics(const std::shared_ptr<const Structure>& structure);

}  // namespace corbel::subsystems::detail
