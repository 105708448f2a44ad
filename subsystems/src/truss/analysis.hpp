#pragma once

#include <memory>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

/// One of each for every material of the structure.
struct Materials {
  std::vector<Expression> moduli{};
  std::vector<Expression> densities{};
};

struct AnalysedTruss {
  TrussOutputs outputs;
  /// For each entry of `displacement`, whether the design can change it.
  std::vector<bool> movable;
};

/// Declares the outputs `stress`, `displacement` and `mass` of a truss with these areas.
AnalysedTruss declare_analysis(Subsystem& subsystem,
                               const std::shared_ptr<const Structure>& structure,
                               const Expression& area, const Materials& materials);

}  // namespace corbel::subsystems::detail
