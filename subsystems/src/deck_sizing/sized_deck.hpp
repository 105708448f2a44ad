#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "deck_sizing/panel_batches.hpp"

namespace corbel::subsystems::detail {

/// How a model file sizes a deck, beside its panels.
struct DeckSizingRules {
  /// One field of some property cards, each with a variable of its own.
  struct Size {
    std::string kind{};
    std::string field{};
    /// None stands for all of that kind which are not panels.
    std::vector<std::string> numbers{};
    Range range{};
    Location where{};
  };

  std::vector<Size> sizes{};
  /// On the elements that are not panels.
  std::optional<Expression> stress_limit{};
  std::vector<TrussDesign::DisplacementLimit> displacement_limits{};
  std::vector<FrequencyLimit> frequency_limits{};
  std::optional<Expression> buckling_limit{};
};

/// Declares the analysis, the sizes and the limits. `resultants` names what the panels are given.
void declare_sized_deck(Subsystem& subsystem, const std::shared_ptr<const DeckFile>& file,
                        PanelBatches& panels, std::span<const std::string> resultants,
                        const DeckSizingRules& rules, const Location& where);

}  // namespace corbel::subsystems::detail
