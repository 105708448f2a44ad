#pragma once

#include <memory>
#include <vector>

#include "fem/analysis/outputs.hpp"
#include "fem/assembly/held_mesh.hpp"
#include "numerics/buckets.hpp"
#include "numerics/pack.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::Pack;

/// Up to four basic load cases under the same restraints, which are solved side by side.
struct CasePack {
  struct Loading {
    int lane = 0;
    const Load* load = nullptr;
    Quantity size{1};
  };
  /// A lane's part in a result case.
  struct Share {
    Index result_case = 0;
    int lane = 0;
    double factor = 1;
  };

  Index restraints = 0;
  std::vector<const LoadCase*> cases{};
  std::vector<Share> shares{};
  std::vector<Loading> body_loads{};
  std::vector<Loading> element_loads{};
  corbel::detail::Buckets loads_by_element{};
  /// The nodal loads whose sizes are inputs, with their lanes.
  std::vector<std::pair<int, const NodalLoad*>> varying_forces{};
  corbel::detail::Buckets forces_by_input{};

  template <class Use>
  void for_each_load(Index element, Use&& use) const {
    for (const Loading& loading : body_loads) {
      use(loading);
    }
    for (const Index k : loads_by_element[element]) {
      use(element_loads[k]);
    }
  }
};

/// What all analyses of one mesh share: its freedoms, patterns and orderings.
struct Plan {
  /// Throws InputError, naming nodes and directions, if the mesh is a mechanism at its nominal
  /// inputs, or if a load acts where nothing is stiff. `notes` gets what was held for that reason.
  Plan(Mesh its_mesh, std::vector<Diagnostic>& notes);
  Plan(const Plan&) = delete;

  /// False if the restraints alone decide this displacement in this result case.
  [[nodiscard]] bool is_movable(Index node, int component, Index result_case) const;
  [[nodiscard]] const Assembler& assembler(Index restraints) const {
    return *held[restraints].assembler;
  }

  Mesh mesh;
  ElementList list;
  Outputs outputs;
  /// Null where they depend on the inputs.
  std::shared_ptr<ElementMatrices> constant_matrices;
  /// By set of restraints.
  std::vector<HeldMesh> held;
  std::vector<CasePack> packs;
  /// For each input, the elements whose arguments or loads depend on it.
  Pattern elements_by_input;
  /// Whether some coordinate is an input.
  bool has_shape = false;
};

/// A pack's forces by freedom, and the resultants of its loads with the nodes held.
struct PackLoads {
  std::vector<Pack> forces{};
  std::vector<Pack> resultants{};
};
PackLoads loads_of(const Plan& plan, const CasePack& pack, Inputs inputs);

/// Calls body(pack) on each. Packs are worth a task each only if a solve takes longer than starting
/// one.
template <class Body>
void for_each_pack(const Plan& plan, Body&& body) {
  const std::size_t grain = plan.list.numbers > 2000 ? 1 : plan.packs.size();
  corbel::detail::for_each_chunk(plan.packs.size(), grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t pack = begin; pack < end; ++pack) {
      body(pack);
    }
  });
}

}  // namespace corbel::subsystems::fem
