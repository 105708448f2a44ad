#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "nastran/deck_file.hpp"
#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

/// The PROD, PTUBE or CONROD card that sizes one group.
struct RodSize {
  const Card* card = nullptr;

  [[nodiscard]] bool is_tube() const { return card->name == "PTUBE"; }
  /// The field of the area, or of a tube's outer diameter, which that of its wall follows.
  [[nodiscard]] std::size_t field() const { return card->name == "CONROD" ? 4 : 2; }
  /// A tube with no wall thickness is solid.
  [[nodiscard]] bool has_wall() const { return is_tube() && card->real(field() + 1, 0) != 0; }
  [[nodiscard]] double area() const;
};

/// A deck that is a pin-jointed truss under static loads at its joints.
struct StaticsDeck {
  using Use = DeckFile::Use;

  /// Throws InputError with every fault found, and for a deck that is more than that.
  explicit StaticsDeck(std::shared_ptr<const DeckFile> its_file);
  StaticsDeck(const std::filesystem::path& path, Use use)
      : StaticsDeck(std::make_shared<const DeckFile>(path, use)) {}

  [[nodiscard]] std::vector<Diagnostic> notes() const;

  std::shared_ptr<const DeckFile> file;
  const Deck& deck = file->deck;
  const Control& control = file->control;
  const Bulk& bulk = file->bulk;
  /// Members stand in the order of their ids, and load cases in that of the subcases.
  Structure structure;
  /// By group.
  std::vector<RodSize> sizes;
  /// By material.
  std::vector<double> moduli;
  std::vector<double> densities;
};

}  // namespace corbel::subsystems::detail
