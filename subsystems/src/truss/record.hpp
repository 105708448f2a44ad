#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "truss/state.hpp"

namespace corbel::subsystems::detail {

struct SteelDefinition;

/// Attached to the model for each truss or frame, so that a result can be read in its terms.
struct TrussRecord {
  /// A list of the truss's constraints, and the entry of `stress` that each one limits.
  struct StressLimit {
    std::string name{};
    std::vector<std::size_t> entries{};
  };

  std::string path{};
  std::shared_ptr<const Structure> structure{};
  std::vector<StressLimit> stress_limits{};
  /// Whether `area` is a list of variables, and not an output.
  bool owns_areas = false;
  std::optional<StructureState> state{};
  /// The names of the batches of sections.
  std::vector<std::string> section_names{};
  /// Null unless it is of stock sections under a design code.
  std::shared_ptr<const SteelDefinition> steel{};
};

}  // namespace corbel::subsystems::detail
