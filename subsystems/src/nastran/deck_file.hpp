#pragma once

#include <filesystem>
#include <utility>
#include <vector>

#include "fem/mesh/mesh.hpp"
#include "nastran/grids.hpp"

namespace corbel::subsystems::detail {

/// The supports and loads of a deck's subcases, as far as they need no elements.
struct Subcases {
  struct Statics {
    /// Its position in the case control.
    std::size_t subcase = 0;
    fem::LoadCase loads{};
    /// The loads on elements, each with its factor.
    std::vector<std::pair<const Card*, double>> on_elements{};
  };

  /// With the MPC cards, but not the rigid elements.
  std::vector<fem::Restraints> restraints{};
  /// By subcase.
  std::vector<fem::Index> restraints_of{};
  std::vector<Statics> statics{};
  /// Every load card that some subcase applies.
  std::vector<const Card*> applied{};
};

/// A deck, read and sorted. Its parts point into each other, so it stays in place.
struct DeckFile {
  /// As `statics`, a SOL 200 deck's design cards are passed over.
  enum class Use { as_written, statics };

  /// Throws InputError with every fault found.
  DeckFile(const std::filesystem::path& file, Use use);
  DeckFile(const DeckFile&) = delete;
  DeckFile& operator=(const DeckFile&) = delete;

  /// The warnings, and a list of what changes nothing. `also_idle` joins that list.
  [[nodiscard]] std::vector<Diagnostic> notes(const std::set<std::string>& also_idle = {}) const;

  Deck deck;
  Control control;
  Bulk bulk;
  Subcases subcases;
};

/// Adds to the bulk data's notes, and to what it passes over.
Subcases read_subcases(const Control& control, Bulk& bulk, Faults& faults);

}  // namespace corbel::subsystems::detail
