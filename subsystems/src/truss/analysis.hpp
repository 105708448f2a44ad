#pragma once

#include <memory>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "truss/state.hpp"

namespace corbel::subsystems::detail {

/// One of each for every material of the structure.
struct Materials {
  std::vector<Expression> moduli{};
  std::vector<Expression> densities{};
};

/// Of each group, in order.
std::vector<std::size_t> materials_of_groups(const Structure& structure);

struct AnalysedTruss {
  TrussOutputs outputs;
  StructureState state;
};

/// Declares the outputs `stress`, `displacement` and `mass` of a truss with these areas.
AnalysedTruss declare_analysis(Subsystem& subsystem,
                               const std::shared_ptr<const Structure>& structure,
                               const Expression& area, const Materials& materials,
                               const WantedModes& modes = {},
                               const std::vector<Expression>& section_loads = {});

}  // namespace corbel::subsystems::detail
