#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "nastran/bulk.hpp"
#include "nastran/grids.hpp"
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

/// A deck and the truss that it describes. Its parts point into each other, so it stays in place.
struct StaticsDeck {
  /// As `statics`, a SOL 200 deck's design cards are passed over.
  enum class Use { as_written, statics };

  /// Throws InputError with every fault found.
  StaticsDeck(const std::filesystem::path& file, Use use);
  StaticsDeck(const StaticsDeck&) = delete;
  StaticsDeck& operator=(const StaticsDeck&) = delete;

  /// Lists what the deck holds that changes nothing, if it holds any.
  [[nodiscard]] std::vector<Diagnostic> notes() const;

  Deck deck;
  Control control;
  Bulk bulk;
  /// Members stand in the order of their ids, and load cases in that of the subcases.
  Structure structure;
  /// By group.
  std::vector<RodSize> sizes;
  /// By material.
  std::vector<double> moduli;
  std::vector<double> densities;
};

/// Gives the structure a load case, with its supports, for each subcase.
void read_subcases(StaticsDeck& statics, Grids& grids, Faults& faults);

}  // namespace corbel::subsystems::detail
