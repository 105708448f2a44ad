#pragma once

#include <vector>

#include "model/compile/program.hpp"

namespace corbel::detail::engine {

/// Every copy of every scope is a node, scope by scope. Then come the delegated entries that no
/// copy designs. The variables of an epigraph's `kinks` belong to the copies in which those stand.
Hierarchy hierarchy_of(const Copies& copies, const Catalog& variables, std::span<const Kink> kinks,
                       const Domains& domains);

/// For each variable, whether some chain of formulas leads from it to the objective. The program's
/// derivatives must have been planned.
std::vector<bool> read_by_objective(const Program& program);

}  // namespace corbel::detail::engine
