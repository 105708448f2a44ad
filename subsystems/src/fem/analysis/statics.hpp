#pragma once

#include <memory>
#include <vector>

#include "fem/analysis/outputs.hpp"
#include "fem/assembly/assembler.hpp"
#include "numerics/state_system.hpp"

namespace corbel::subsystems::fem {

/// What all static analyses of one mesh share: its freedoms, patterns and orderings.
struct StaticsPlan;

/// Throws InputError, naming nodes and directions, if the mesh is a mechanism at its nominal
/// inputs, or if a load acts where nothing is stiff. `notes` gets what was held for that reason.
std::shared_ptr<const StaticsPlan> plan_statics(std::shared_ptr<const Mesh> mesh,
                                                std::vector<Diagnostic>& notes);

const Outputs& outputs_of(const StaticsPlan& plan);
/// Of a set of restraints that some load case uses.
const Assembler& assembler_of(const StaticsPlan& plan, Index restraints);
/// False if the restraints alone decide this displacement in this result case.
bool is_movable(const StaticsPlan& plan, Index node, int component, Index result_case);

/// Linear statics, K(p) u = f(p), from the mesh's inputs to `Outputs`. Its `solve` throws
/// std::domain_error, naming a node, where the stiffness is not positive definite.
std::unique_ptr<corbel::detail::StateSystem> make_statics(std::shared_ptr<const StaticsPlan> plan);

}  // namespace corbel::subsystems::fem
