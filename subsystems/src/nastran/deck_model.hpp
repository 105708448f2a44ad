#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "nastran/sizing.hpp"

namespace corbel::subsystems::detail {

/// Attached to the model for each truss that came from a deck.
struct DeckRecord {
  /// The truss's.
  std::string path{};
  std::shared_ptr<const StaticsDeck> deck{};
  /// Only where the deck alone describes the model.
  std::shared_ptr<const DeckSizing> sizing{};
};

/// A deck as a model whose one subsystem is `truss`.
Model load_deck(const std::filesystem::path& file);

}  // namespace corbel::subsystems::detail
