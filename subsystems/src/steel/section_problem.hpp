#pragma once

#include <memory>

#include "discrete/stock_problem.hpp"
#include "steel/definition.hpp"

namespace corbel::subsystems::detail {

/// The choice of a steel structure's sections, with the parameters of an analysis of its model.
///
/// It is approximated on two levels. The structure's forces change by their slopes, and each
/// candidate section is then checked against the code itself, under those forces.
std::unique_ptr<corbel::detail::StockProblem> section_problem(
    const std::shared_ptr<const SteelDefinition>& definition, const Analysis& analysis);

}  // namespace corbel::subsystems::detail
