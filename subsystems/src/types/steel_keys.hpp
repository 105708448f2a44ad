#pragma once

#include <optional>

#include "corbel/model_file.hpp"
#include "corbel/subsystems/steel.hpp"
#include "tables/truss_tables.hpp"

namespace corbel::subsystems::detail {

/// Reads the keys `catalogue`, `code` and `length_unit` of a frame or a truss, if it has any.
/// Its `tables` have been read.
std::optional<SteelDesign> read_steel(Subsystem& subsystem, const Settings& settings,
                                      const TrussTables& tables);

}  // namespace corbel::subsystems::detail
