#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "nastran/sizing.hpp"

namespace corbel::subsystems::detail {

/// Attached to the model for each truss or structure that came from a deck.
struct DeckRecord {
  std::string path{};
  /// Null unless it is a truss.
  std::shared_ptr<const StaticsDeck> deck{};
  /// Only where the deck alone describes the model.
  std::shared_ptr<const DeckSizing> sizing{};
};

/// A deck as a model. Its one subsystem is `truss` for a pin-jointed truss in statics, and
/// otherwise `structure`.
Model load_deck(const std::filesystem::path& file);

}  // namespace corbel::subsystems::detail
