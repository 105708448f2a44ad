#pragma once

#include <string>
#include <vector>

#include "corbel/subsystems/truss_results.hpp"
#include "nastran/deck_structure.hpp"

namespace corbel::subsystems::detail {

/// One deck's structure in an analysed model. A record stands for several if it lies within copies.
struct PlacedDeck {
  const DeckStructure* structure = nullptr;
  /// With copy numbers, and with its final dot.
  std::string prefix{};
  std::size_t copy = 0;
};

std::vector<PlacedDeck> place_decks(const Model& model, const Analysis& analysis);

/// Analyses it once more, for its stresses, reactions and modes.
TrussResult deck_result(const PlacedDeck& placed, const Analysis& analysis);

}  // namespace corbel::subsystems::detail
